package priopath.driver;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/** Reads the files of a project. Their paths are from its folder. */
final class CptFiles {
  static final String BPMN = "http://www.omg.org/spec/BPMN/20100524/MODEL";
  static final String ZEEBE = "http://camunda.org/schema/zeebe/1.0";

  private CptFiles() {}

  static byte[] read(String path) {
    try {
      return GradleInputs.read(Setup.inProject(path));
    } catch (IOException error) {
      throw new AssertionError(
          "Cannot read " + path + ". If it has moved, generate the tests again.", error);
    }
  }

  static Document parse(byte[] model) {
    try {
      DocumentBuilderFactory parsers = DocumentBuilderFactory.newDefaultNSInstance();
      parsers.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      return parsers.newDocumentBuilder().parse(new ByteArrayInputStream(model));
    } catch (ParserConfigurationException | SAXException | IOException error) {
      throw new AssertionError("Cannot read the model: " + error.getMessage(), error);
    }
  }

  static List<Element> elements(NodeList nodes) {
    List<Element> found = new ArrayList<>();
    for (int at = 0; at < nodes.getLength(); at++) {
      if (nodes.item(at) instanceof Element element) {
        found.add(element);
      }
    }
    return found;
  }
}
