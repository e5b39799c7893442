package priopath.driver;

import static priopath.driver.CptFiles.BPMN;
import static priopath.driver.CptFiles.ZEEBE;
import static priopath.driver.CptFiles.elements;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import javax.xml.XMLConstants;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Compares a process's settings with the pinned ones. It reads the file, and needs no engine. */
public final class CptWiring {
  private static final Set<String> UNPINNED = Set.of("properties", "userTaskForm", "script");
  private static final Set<String> HOLDERS =
      Set.of("extensionElements", "multiInstanceLoopCharacteristics", "messageEventDefinition");

  private final Model today;
  private final Map<String, Element> messages = new HashMap<>();
  private final Map<String, Pins> pins = new LinkedHashMap<>();

  public CptWiring(String model, String process) {
    byte[] file = CptFiles.read(model);
    List<Element> all = elements(CptFiles.parse(file).getElementsByTagNameNS(BPMN, "*"));
    if (all.stream().noneMatch(each -> each.getAttribute("id").strip().equals(process))) {
      throw new AssertionError(model + " no longer has the process " + process + ".");
    }
    today = new Model(file, process);
    for (Element each : all) {
      if (each.getLocalName().equals("message")) {
        messages.put(each.getAttribute("id").strip(), each);
      }
    }
    for (Element each : all) {
      String id = each.getAttribute("id").strip();
      if (!id.isEmpty() && today.settings.containsKey(id)) {
        addSettings(each, today.settings.get(id));
      }
    }
  }

  /** Says which settings an element must have, for {@link #checkWiring}. */
  public Pins pin(String element) {
    return pins.computeIfAbsent(today.idOf(element), id -> new Pins());
  }

  /** Fails unless the model has exactly the pinned settings. */
  public void checkWiring() {
    List<String> faults = new ArrayList<>();
    today.settings.keySet().forEach(this::pin);
    pins.forEach(
        (element, pinned) -> {
          String name = today.nameOf(element).strip().replaceAll("\\s+", " ");
          String named = name.isEmpty() ? element : "\"%s\" (%s)".formatted(name, element);
          for (String each : pinned.differences(today.settings.getOrDefault(element, Map.of()))) {
            faults.add("%s %s.".formatted(named, each));
          }
        });
    if (!faults.isEmpty()) {
      faults.add("If that is meant, generate the tests again.");
      throw new AssertionError(String.join(" ", faults));
    }
  }

  /** Each attribute of Camunda 8's extensions, as in "zeebe:input size source". */
  private void addSettings(Element element, Map<String, String> settings) {
    if (ZEEBE.equals(element.getNamespaceURI())) {
      Map<String, String> given = given(element);
      String qualifier = given.remove(given.containsKey("target") ? "target" : "key");
      String start = "zeebe:" + element.getLocalName() + (qualifier == null ? "" : " " + qualifier);
      given.forEach((name, value) -> add(start + " " + name, value, settings));
    }
    String reference = element.getAttribute("messageRef").strip();
    Element message = messages.get(reference.substring(reference.lastIndexOf(':') + 1));
    if (message != null && !element.getLocalName().equals("message")) {
      addSettings(message, settings);
    }
    for (Element part : elements(element.getChildNodes())) {
      String tag = part.getLocalName();
      if (ZEEBE.equals(part.getNamespaceURI()) ? !UNPINNED.contains(tag) : HOLDERS.contains(tag)) {
        addSettings(part, settings);
      }
    }
  }

  private static void add(String setting, String value, Map<String, String> settings) {
    String name = setting;
    for (int number = 2; settings.containsKey(name); number++) {
      name = setting + " #" + number;
    }
    settings.put(name, value.replaceAll("[ \t\r\n]+", " "));
  }

  /** The attributes that are not empty. */
  private static Map<String, String> given(Element element) {
    Map<String, String> found = new TreeMap<>();
    for (int at = 0; at < element.getAttributes().getLength(); at++) {
      Node attribute = element.getAttributes().item(at);
      String value = attribute.getNodeValue().trim();
      if (!value.isEmpty()
          && !XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(attribute.getNamespaceURI())) {
        found.put(attribute.getLocalName(), value);
      }
    }
    return found;
  }
}
