package priopath.driver;

import static priopath.driver.CptFiles.BPMN;
import static priopath.driver.CptFiles.ZEEBE;
import static priopath.driver.CptFiles.elements;

import io.camunda.client.CamundaClient;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** A process, which is read from the model's own file for each test, and the files it needs. */
public final class CptDeployment {
  final String process;
  private final String model;
  private final List<String> resources = new ArrayList<>();
  private final List<String> earlier = new ArrayList<>();

  public CptDeployment(String model, String process) {
    this.model = model;
    this.process = process;
  }

  /** A stand-in or a form in the same deployment. */
  public CptDeployment with(String path) {
    resources.add(path);
    return this;
  }

  /** One with a version tag is deployed first and alone, as a deployment holds an id once. */
  public CptDeployment after(String path) {
    earlier.add(path);
    return this;
  }

  /** The conditions replace those of some flows, which are told by their ends. */
  void send(CamundaClient client, Map<String, String> conditions) {
    for (String path : earlier) {
      var command = client.newDeployResourceCommand();
      command.addResourceBytes(CptFiles.read(path), nameOf(path)).send().join();
    }
    var command =
        client.newDeployResourceCommand().addResourceBytes(prepared(conditions), "model.bpmn");
    for (String path : resources) {
      command = command.addResourceBytes(CptFiles.read(path), nameOf(path));
    }
    command.send().join();
  }

  /** With its folder, so that it differs from the model's. */
  private static String nameOf(String path) {
    return "resources/" + Path.of(path).getFileName();
  }

  private byte[] prepared(Map<String, String> conditions) {
    byte[] file = CptFiles.read(model);
    Document document = CptFiles.parse(file);
    // Another process in the file may have a stand-in, whose id it would repeat.
    for (Element each : elements(document.getElementsByTagNameNS(BPMN, "process"))) {
      if (!each.getAttribute("id").equals(process)) {
        each.setAttribute("isExecutable", "false");
      }
    }
    // A mock of a decision has no version tag, and is a deployment of its own.
    for (Element each : elements(document.getElementsByTagNameNS(ZEEBE, "calledDecision"))) {
      each.removeAttribute("bindingType");
    }
    steer(document, new Model(file, process), conditions);
    try {
      var copy = new ByteArrayOutputStream();
      var copier = TransformerFactory.newDefaultInstance().newTransformer();
      copier.transform(new DOMSource(document), new StreamResult(copy));
      return copy.toByteArray();
    } catch (TransformerException error) {
      throw new IllegalStateException(error);
    }
  }

  private static void steer(Document document, Model today, Map<String, String> conditions) {
    Map<String, Element> byFlow = new HashMap<>();
    for (Element each : elements(document.getElementsByTagNameNS(BPMN, "conditionExpression"))) {
      byFlow.put(((Element) each.getParentNode()).getAttribute("id"), each);
    }
    conditions.forEach(
        (flow, condition) -> {
          Element expression = byFlow.get(today.idOf(flow));
          if (expression == null) {
            throw new AssertionError("The model no longer has a condition on " + flow + ".");
          }
          expression.setTextContent(condition);
        });
  }
}
