import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.Scanner;

/** Runs the Java example on a job a line, as ExampleJobs.cs does. */
public class ExampleJobs {
  private static String optional(String[] job, int index) {
    return index >= job.length || job[index].equals("-") ? null : URLDecoder.decode(job[index], UTF_8);
  }

  private static String encode(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }

  public static void main(String[] arguments) throws Exception {
    for (var lines = new Scanner(System.in); lines.hasNextLine(); ) {
      String[] job = lines.nextLine().split(" ");
      var key = LicenseCheck.publicKey(Files.readString(Path.of(job[0])));
      try {
        var file = new File(job[1]);
        var now = Instant.parse(job[2]);
        var terms = optional(job, 4) == null
            ? LicenseCheck.check(key, file, now, optional(job, 3))
            : LicenseCheck.check(key, file, now, optional(job, 3), optional(job, 4));
        System.out.println("valid: " + encode(terms.get("number")) + " " + encode(terms.get("expiry")));
      } catch (LicenseCheck.Refused refused) {
        System.out.println(refused.getMessage().split("\n")[0]);
      } catch (Exception | StackOverflowError error) {
        System.out.println("crash: " + error.getClass());
      }
    }
  }
}
