using System;
using System.Collections.Generic;
using System.IO;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using System.Threading;

/// <summary>Trades an activation key for a license at `licsign serve`.</summary>
public static class LicenseActivation
{
    const int WaitMilliseconds = 15000;
    const int MaxReplyCharacters = 256 * 1024;
    const string Unreachable = "unreachable: the license service gave no answer to this request, so try again later";

    /// <summary>
    /// Stores the license at the path and returns its terms, as LicenseCheck.Check does.
    /// After a LicenseRefusedException, the file at the path is as it was.
    /// </summary>
    public static Dictionary<string, string> Activate(
        string rsaKeyValue, string path, Uri service, string activationKey, string product, string machine)
    {
        if (service.Scheme != "https" && !(service.Scheme == "http" && service.IsLoopback))
            throw new ArgumentException("The service's address must start with https://, or others could read the key.");
        var random = new byte[16];
        using (var generator = RandomNumberGenerator.Create()) generator.GetBytes(random);
        string nonce = BitConverter.ToString(random).Replace("-", "");

        string reply = Post(
            service.AbsoluteUri.TrimEnd('/') + "/v1/activate",
            "{\"key\":" + Quote(activationKey) + ",\"product\":" + Quote(product)
                + ",\"machine\":" + Quote(machine) + ",\"nonce\":" + Quote(nonce) + "}");
        string license = Field(reply, "license");
        if (license == null) throw new LicenseRefusedException(Reason(reply));

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)));
        string fresh = path + "." + nonce;
        try
        {
            using (var file = File.Create(fresh))
            {
                byte[] bytes = Encoding.UTF8.GetBytes(license);
                file.Write(bytes, 0, bytes.Length);
                file.Flush(true);
            }
            var terms = LicenseCheck.Check(rsaKeyValue, fresh, DateTimeOffset.UtcNow, product, machine);
            // A genuine license with another nonce is an old reply, played back.
            if (!terms.TryGetValue("@nonce", out string repeated) || repeated != nonce)
                throw new LicenseRefusedException(Unreachable);
            if (File.Exists(path)) File.Replace(fresh, path, null);
            else File.Move(fresh, path);
            return terms;
        }
        finally
        {
            File.Delete(fresh);
        }
    }

    // Returns the reply's body, whatever its status.
    static string Post(string url, string json)
    {
        var request = WebRequest.CreateHttp(url);
        request.Method = "POST";
        request.ContentType = "application/json";
        request.AllowAutoRedirect = false; // A captive portal must not be sent the key.
        if (request.RequestUri.IsLoopback) request.Proxy = null;
        try
        {
            using (new Timer(_ => request.Abort(), null, WaitMilliseconds, Timeout.Infinite))
            {
                using (var body = new StreamWriter(request.GetRequestStream())) body.Write(json);
                using (WebResponse response = ResponseTo(request))
                using (var reader = new StreamReader(response.GetResponseStream()))
                {
                    var reply = new char[MaxReplyCharacters];
                    return new string(reply, 0, reader.ReadBlock(reply, 0, reply.Length));
                }
            }
        }
        catch (Exception error) when (error is WebException || error is IOException || error is ObjectDisposedException)
        {
            throw new LicenseRefusedException(Unreachable);
        }
    }

    static WebResponse ResponseTo(WebRequest request)
    {
        try
        {
            return request.GetResponse();
        }
        catch (WebException refused) when (refused.Response != null)
        {
            return refused.Response;
        }
    }

    // A refusal is not signed, so it is only ever shown.
    static string Reason(string reply)
    {
        string code = Field(reply, "code"), message = Field(reply, "message");
        if (code == null || message == null) return Unreachable;
        return Regex.Replace(code + ": " + message, @"\p{C}", "?");
    }

    static string Quote(string text) =>
        "\"" + Regex.Replace(text, @"[^ -~]|[""\\]", match => "\\u" + ((int)match.Value[0]).ToString("x4")) + "\"";

    // The service's replies are flat objects of strings. Returns null when there is no such field.
    static string Field(string json, string name)
    {
        Match field = Regex.Match(json, "\"" + name + @"""\s*:\s*""((?>[^""\\]+|\\[""\\/bfnrt]|\\u[0-9a-fA-F]{4})*)""");
        return field.Success ? Regex.Unescape(field.Groups[1].Value) : null;
    }

    static int Main(string[] args)
    {
        if (args.Length != 6)
        {
            Console.Error.WriteLine("Usage: LicenseActivation KEY LICENSE URL ACTIVATION_KEY PRODUCT MACHINE");
            return 2;
        }
        try
        {
            var terms = Activate(File.ReadAllText(args[0]), args[1], new Uri(args[2]), args[3], args[4], args[5]);
            Console.WriteLine("valid: license " + terms["number"] + " until " + terms["expiry"]);
            return 0;
        }
        catch (LicenseRefusedException refused)
        {
            Console.WriteLine(refused.Message);
            return 1;
        }
        catch (Exception error) when (
            error is IOException || error is UnauthorizedAccessException || error is ArgumentException || error is FormatException)
        {
            Console.Error.WriteLine(error.Message);
            return 2;
        }
    }
}
