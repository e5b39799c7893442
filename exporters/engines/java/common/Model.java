package priopath.driver;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.Text;
import org.xml.sax.SAXException;

/** A process as its file has it today: its flows, and its settings as priopath reads them. */
final class Model {
  private static final Pattern MEMBER =
      Pattern.compile(
          ".*(Task|Event|Gateway)|task|callActivity|sequenceFlow|(adHocS|s)ubProcess|transaction");
  private static final Set<String> ATTRIBUTES =
      words(
          """
          type topic class delegateExpression expression resultVariable resultVariableName
          decisionRef decisionRefBinding decisionRefVersion mapDecisionResult scriptFormat resource
          assignee owner candidateUsers candidateGroups candidateStarterUsers candidateStarterGroups
          dueDate followUpDate formKey formRef calledElement calledElementBinding
          calledElementVersion businessKey variableMappingClass variableMappingDelegateExpression
          source sourceExpression variables stringValue collection elementVariable events
          messageExpression signalName signalExpression skipExpression decisionRefTenantId
          decisionRefVersionTag calledElementTenantId calledElementVersionTag calledElementType
          errorCodeVariable errorMessageVariable escalationCodeVariable elementIndexVariable
          defaultValue""");
  private static final Set<String> FLAGS =
      words("isSequential inheritVariables inheritBusinessKey local");

  /** For each reference, the attribute that its setting takes from what is referred to. */
  private static final Map<String, String> REFERENCES =
      Map.of(
          "messageRef", "name",
          "signalRef", "name",
          "errorRef", "errorCode",
          "escalationRef", "escalationCode");

  /** The elements that only hold settings. */
  private static final Set<String> HOLDERS =
      words(
          """
          extensionElements inputOutput multiInstanceLoopCharacteristics list map
          resourceAssignmentExpression messageEventDefinition signalEventDefinition
          timerEventDefinition errorEventDefinition escalationEventDefinition formData""");

  /** The elements that also give their settings a part of their name. */
  private static final Set<String> NAMED =
      words(
          """
          inputParameter outputParameter in out field string expression entry value script connector
          connectorId executionListener taskListener eventListener timeDate timeDuration timeCycle
          loopCardinality completionCondition loopDataInputRef potentialOwner humanPerformer
          formalExpression formField""");

  private record Setting(String name, String value) {}

  /** By an element's id, the value of each of its settings. */
  final Map<String, Map<String, String>> settings = new LinkedHashMap<>();

  private final Map<String, Element> shared = new HashMap<>();
  private final Map<String, String> flowIds = new HashMap<>(); // by what Values.flow calls them
  private final Map<String, String> sources = new HashMap<>(); // by a flow's id
  private final Map<String, String> names = new HashMap<>(); // by id

  Model(byte[] file, String process) {
    for (Element element : children(parse(file))) {
      shared.put(element.getAttribute("id").strip(), element);
    }
    read(shared.get(process));
  }

  /** Adds the flows and names of a callee. Its settings are pinned by its own test. */
  void include(String call, Model callee) {
    String prefix = call + "/";
    callee.flowIds.forEach(
        (ends, id) -> flowIds.put(prefix + ends.replace(" -> ", " -> " + prefix), prefix + id));
    callee.sources.forEach((flow, source) -> sources.put(prefix + flow, prefix + source));
    callee.names.forEach((id, name) -> names.put(prefix + id, name));
  }

  /** An element's name, or "". */
  String nameOf(String element) {
    return names.getOrDefault(element, "");
  }

  /** The id that a flow has today, if it is told by its ends. Any other id stays as it is. */
  String idOf(String element) {
    return flowIds.getOrDefault(element, element);
  }

  /** Where a flow begins, or null if the model has no such flow. */
  String sourceOf(String flow) {
    return sources.get(flow);
  }

  private void read(Element element) {
    String id = element.getAttribute("id").strip();
    Map<String, String> own = new LinkedHashMap<>();
    for (Setting setting : settingsOf(element, "")) {
      String name = setting.name();
      for (int number = 2; own.containsKey(name); number++) {
        name = setting.name() + " #" + number;
      }
      own.put(name, oneLine(setting.value()));
    }
    settings.put(id, own);
    names.put(id, element.getAttribute("name"));
    if (element.getLocalName().equals("sequenceFlow")) {
      addFlow(id, element.getAttribute("sourceRef"), element.getAttribute("targetRef"));
    }
    for (Element inner : children(element)) {
      if (MEMBER.matcher(inner.getLocalName()).matches()) {
        read(inner);
      }
    }
  }

  private void addFlow(String id, String source, String target) {
    int number = 1;
    while (flowIds.putIfAbsent(Values.flow(source.strip(), target.strip(), number), id) != null) {
      number++;
    }
    sources.put(id, source.strip());
  }

  private List<Setting> settingsOf(Element element, String outer) {
    List<Setting> found = new ArrayList<>();
    given(element)
        .forEach(
            (name, value) -> {
              if (REFERENCES.containsKey(name)) {
                Element referred = shared.get(value.substring(value.lastIndexOf(':') + 1));
                String known =
                    referred == null ? value : referred.getAttribute(REFERENCES.get(name));
                found.add(new Setting(within(outer, name.replace("Ref", "")), known));
              } else if (ATTRIBUTES.contains(name)
                  || FLAGS.contains(name) && !value.equals("false")) {
                found.add(new Setting(within(outer, name.replace("stringValue", "string")), value));
              }
            });
    for (Element part : children(element)) {
      if (HOLDERS.contains(part.getLocalName())) {
        found.addAll(settingsOf(part, outer));
      } else if (NAMED.contains(part.getLocalName())) {
        found.addAll(named(part, outer));
      }
    }
    return found;
  }

  private List<Setting> named(Element element, String outer) {
    Map<String, String> given = given(element);
    String tag = element.getLocalName();
    Stream<String> keys =
        tag.equals("formField") ? Stream.of("id") : Stream.of("name", "target", "key", "event");
    String qualifier = keys.filter(given::containsKey).map(given::get).findFirst().orElse("");
    String name = within(outer, tag.replace("Parameter", "") + " " + qualifier);
    List<Setting> found = settingsOf(element, name);
    StringBuilder text = new StringBuilder();
    for (Node part = element.getFirstChild(); part != null; part = part.getNextSibling()) {
      text.append(part instanceof Text own ? own.getData() : "");
    }
    String value = oneLine(text.toString());
    if (!value.isEmpty() || found.isEmpty()) {
      boolean isScript = tag.equals("script") && !value.isEmpty();
      found.add(0, new Setting(name, isScript ? digest(value) : value));
    }
    return found;
  }

  private static String digest(String script) {
    try {
      byte[] bytes = MessageDigest.getInstance("SHA-256").digest(script.getBytes(UTF_8));
      return "digest " + HexFormat.of().formatHex(bytes, 0, 4);
    } catch (NoSuchAlgorithmException error) {
      throw new IllegalStateException(error); // every Java has it
    }
  }

  /** The attributes that are not empty, by their local names. */
  private static Map<String, String> given(Element element) {
    Map<String, String> found = new TreeMap<>();
    for (int at = 0; at < element.getAttributes().getLength(); at++) {
      Node attribute = element.getAttributes().item(at);
      String namespace = attribute.getNamespaceURI();
      if (!attribute.getNodeValue().trim().isEmpty()
          && !XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI.equals(namespace)
          && !XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(namespace)) {
        found.put(attribute.getLocalName(), attribute.getNodeValue().trim());
      }
    }
    return found;
  }

  private static Element parse(byte[] file) {
    try {
      DocumentBuilderFactory parsers = DocumentBuilderFactory.newDefaultNSInstance();
      parsers.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      var document = parsers.newDocumentBuilder().parse(new ByteArrayInputStream(file));
      return document.getDocumentElement();
    } catch (ParserConfigurationException | SAXException | IOException error) {
      throw new AssertionError("Cannot read the model: " + error.getMessage(), error);
    }
  }

  private static List<Element> children(Element element) {
    List<Element> found = new ArrayList<>();
    for (Node part = element.getFirstChild(); part != null; part = part.getNextSibling()) {
      if (part instanceof Element child) {
        found.add(child);
      }
    }
    return found;
  }

  private static String within(String outer, String words) {
    return (outer + " " + words).trim();
  }

  private static String oneLine(String text) {
    return text.replaceAll("[ \t\r\n]+", " ").trim();
  }

  private static Set<String> words(String text) {
    return Set.of(text.split("\\s+"));
  }
}
