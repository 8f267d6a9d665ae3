using System.IO;
using System.Security.Cryptography;
using System.Security.Cryptography.Xml;
using System.Xml;

// FILE PUBLIC-KEY PRIVATE-KEY: makes a DSA key, and signs the file in place with SignedXml's defaults
static class DotnetDsa
{
    static void Main() => Jobs.Serve(job =>
    {
        var key = new DSACryptoServiceProvider(1024);
        File.WriteAllText(job[1], key.ToXmlString(false));
        File.WriteAllText(job[2], key.ToXmlString(true));
        var file = new XmlDocument();
        file.Load(job[0]);
        var whole = new Reference("");
        whole.AddTransform(new XmlDsigEnvelopedSignatureTransform());
        var signer = new SignedXml(file) { SigningKey = key };
        signer.AddReference(whole);
        signer.ComputeSignature();
        file.DocumentElement.AppendChild(file.ImportNode(signer.GetXml(), true));
        file.Save(job[0]);
        return "done";
    });
}
