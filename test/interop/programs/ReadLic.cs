using System;
using System.Xml;

// Prints what a file's first lic holds, as an app that parses the file itself would find it.
static class ReadLic
{
    static void Main(string[] words)
    {
        var document = new XmlDocument { XmlResolver = null };
        document.Load(words[0]);
        Console.WriteLine(document.GetElementsByTagName("lic")[0].InnerXml);
    }
}
