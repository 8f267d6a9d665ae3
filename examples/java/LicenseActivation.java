import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Trades an activation key for a license at `licsign serve`. */
public final class LicenseActivation {
  private static final int WAIT_SECONDS = 15;
  private static final String UNREACHABLE =
      "unreachable: the license service gave no answer to this request, so try again later";
  private static final String LOOPBACK = "localhost|127\\.\\d+\\.\\d+\\.\\d+|\\[::1]";
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:[\"\\\\/bfnrt]|u\\p{XDigit}{4})");

  /**
   * Stores the license at the path and returns its terms, as LicenseCheck.check does.
   * After a LicenseCheck.Refused, the file at the path is as it was.
   */
  public static Map<String, String> activate(
      PublicKey key, Path path, URI service, String activationKey, String product, String machine) throws Exception {
    boolean loopback = service.getHost() != null && service.getHost().matches(LOOPBACK);
    if (!"https".equals(service.getScheme()) && !loopback) {
      throw new IllegalArgumentException("The service's address must start with https://, or others could read the key.");
    }
    String nonce = UUID.randomUUID().toString();

    String reply = post(
        URI.create(service.toString().replaceFirst("/+$", "") + "/v1/activate"),
        "{\"key\":" + quote(activationKey) + ",\"product\":" + quote(product)
            + ",\"machine\":" + quote(machine) + ",\"nonce\":" + quote(nonce) + "}");
    String license = field(reply, "license");
    if (license == null) throw new LicenseCheck.Refused(reason(reply));

    Files.createDirectories(path.toAbsolutePath().getParent());
    Path fresh = path.resolveSibling(path.getFileName() + "." + nonce);
    try {
      Files.write(fresh, license.getBytes(StandardCharsets.UTF_8), StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
      var terms = LicenseCheck.check(key, fresh.toFile(), Instant.now(), product, machine);
      // A genuine license with another nonce is an old reply, played back.
      if (!nonce.equals(terms.get("@nonce"))) throw new LicenseCheck.Refused(UNREACHABLE);
      Files.move(fresh, path, StandardCopyOption.ATOMIC_MOVE);
      return terms;
    } finally {
      Files.deleteIfExists(fresh);
    }
  }

  /** Returns the reply's body, whatever its status. */
  private static String post(URI url, String json) throws LicenseCheck.Refused, InterruptedException {
    var client = HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .followRedirects(HttpClient.Redirect.NEVER) // A captive portal must not be sent the key.
        .build();
    var request = HttpRequest.newBuilder(url)
        .header("Content-Type", "application/json")
        .POST(HttpRequest.BodyPublishers.ofString(json))
        .build();
    // The request's own timeout would not cover the body.
    var reply = client.sendAsync(request, HttpResponse.BodyHandlers.ofString());
    try {
      return reply.get(WAIT_SECONDS, TimeUnit.SECONDS).body();
    } catch (ExecutionException | TimeoutException error) {
      throw new LicenseCheck.Refused(UNREACHABLE);
    } finally {
      reply.cancel(true);
    }
  }

  /** A refusal is not signed, so it is only ever shown. */
  private static String reason(String reply) {
    String code = field(reply, "code");
    String message = field(reply, "message");
    if (code == null || message == null) return UNREACHABLE;
    return (code + ": " + message).replaceAll("\\p{C}", "?");
  }

  private static String quote(String text) {
    var json = new StringBuilder("\"");
    for (char letter : text.toCharArray()) {
      boolean plain = letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\';
      json.append(plain ? String.valueOf(letter) : String.format("\\u%04x", (int) letter));
    }
    return json + "\"";
  }

  /** The service's replies are flat objects of strings. Returns null when there is no such field. */
  private static String field(String json, String name) {
    Matcher field = Pattern.compile("\"" + name + "\"\\s*:\\s*\"((?:[^\"\\\\]++|" + ESCAPE + ")*+)\"").matcher(json);
    if (!field.find()) return null;
    return ESCAPE.matcher(field.group(1)).replaceAll(escape -> Matcher.quoteReplacement(unescape(escape.group())));
  }

  private static String unescape(String escape) {
    if (escape.charAt(1) == 'u') return Character.toString(Integer.parseInt(escape.substring(2), 16));
    return escape.equals("\\/") ? "/" : escape.translateEscapes();
  }

  public static void main(String[] args) throws Exception {
    if (args.length != 6) {
      System.err.println("Usage: LicenseActivation KEY LICENSE URL ACTIVATION_KEY PRODUCT MACHINE");
      System.exit(2);
    }
    try {
      PublicKey key = LicenseCheck.publicKey(Files.readString(Path.of(args[0])));
      var terms = activate(key, Path.of(args[1]), URI.create(args[2]), args[3], args[4], args[5]);
      System.out.println("valid: license " + terms.get("number") + " until " + terms.get("expiry"));
    } catch (LicenseCheck.Refused refused) {
      System.out.println(refused.getMessage());
      System.exit(1);
    } catch (GeneralSecurityException | IllegalArgumentException | IOException error) {
      System.err.println(error);
      System.exit(2);
    }
  }
}
