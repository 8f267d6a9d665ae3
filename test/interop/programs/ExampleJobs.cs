using System;
using System.IO;
using System.Linq;
using System.Text;

// Runs the C# example on a job a line: KEY LICENSE NOW [PRODUCT] [MACHINE].
// The last two are percent-encoded, and "-" is none. The answer's terms are in base64, so that it is one line.
static class ExampleJobs
{
    static string Optional(string word) => word == null || word == "-" ? null : Uri.UnescapeDataString(word);

    static string Encode(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));

    static void Main() => Jobs.Serve(job =>
    {
        try
        {
            var now = DateTimeOffset.Parse(job[2]);
            string key = File.ReadAllText(job[0]);
            string product = Optional(job.ElementAtOrDefault(3)), machine = Optional(job.ElementAtOrDefault(4));
            var terms = machine == null
                ? LicenseCheck.Check(key, job[1], now, product)
                : LicenseCheck.Check(key, job[1], now, product, machine);
            return "valid: " + Encode(terms["number"]) + " " + Encode(terms["expiry"]);
        }
        catch (LicenseRefusedException refused)
        {
            return refused.Message.Split('\n')[0];
        }
        catch (Exception error)
        {
            return "crash: " + error.GetType();
        }
    });
}
