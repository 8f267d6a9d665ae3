import java.io.File;
import java.io.StringWriter;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;

/** Prints a file's first lic on one line, as an app that parses the file itself would find it. */
public final class ReadLic {
  public static void main(String[] words) throws Exception {
    var document = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(new File(words[0]));
    var lic = new DOMSource(document.getElementsByTagName("lic").item(0));
    var written = new StringWriter();
    TransformerFactory.newInstance().newTransformer().transform(lic, new StreamResult(written));
    System.out.println(written.toString().replaceAll("\\s+", " "));
  }
}
