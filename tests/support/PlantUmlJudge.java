import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import net.sourceforge.plantuml.SourceStringReader;
import net.sourceforge.plantuml.abel.Entity;
import net.sourceforge.plantuml.abel.Link;
import net.sourceforge.plantuml.activitydiagram.ActivityDiagram;
import net.sourceforge.plantuml.activitydiagram3.ActivityDiagram3;
import net.sourceforge.plantuml.json.Json;
import net.sourceforge.plantuml.json.JsonArray;
import net.sourceforge.plantuml.json.JsonObject;
import net.sourceforge.plantuml.json.JsonValue;
import net.sourceforge.plantuml.klimt.creole.Display;

/** Writes what PlantUML's parser makes of each text in a JSON list. Arguments: input, output. */
public class PlantUmlJudge {
    // The private fields that hold the tree of instructions.
    static final Set<String> FIELDS = Set.of(
        "swimlanes", "root", "all", "list", "label", "killed", "thens", "elseBranch", "labelTest",
        "labelPositive", "inlinkRendering", "topInlinkRendering", "nextLinkRenderer", "display",
        "repeatList", "test", "yes", "out", "startLabel", "backward", "specialOut", "forks",
        "splits", "switches", "swimlane", "outlinkRendering", "style", "special", "linkRendering",
        "outColor");

    public static void main(String[] files) throws Exception {
        JsonArray results = new JsonArray();
        for (JsonValue text : Json.parse(Files.readString(Path.of(files[0]))).asArray()) {
            Object diagram = new SourceStringReader(text.asString()).getBlocks().get(0).getDiagram();
            JsonObject result = new JsonObject().add("kind", diagram.getClass().getSimpleName());
            if (diagram instanceof ActivityDiagram3) {
                result.add("root", json(diagram).asObject().get("swimlanes").asObject().get("root"));
            } else if (diagram instanceof ActivityDiagram legacy) {
                JsonArray links = new JsonArray();
                for (Link link : legacy.getLinks()) {
                    Entity from = link.isInverted() ? link.getEntity2() : link.getEntity1();
                    Entity to = link.isInverted() ? link.getEntity1() : link.getEntity2();
                    links.add(new JsonArray().add(node(from)).add(json(link.getLabel())).add(node(to))
                        .add(String.valueOf(link.getQuantifier2())));
                }
                result.add("links", links);
            }
            results.add(result);
        }
        Files.writeString(Path.of(files[1]), results.toString());
    }

    static JsonValue node(Entity entity) throws Exception {
        return new JsonArray().add(entity.getUid()).add(String.valueOf(entity.getLeafType()))
            .add(json(entity.getDisplay()));
    }

    static JsonValue json(Object value) throws Exception {
        if (value instanceof Display display) {
            return Json.value(Display.isNull(display) ? "" : String.join("\n", display.asList()));
        }
        if (value instanceof Iterable<?> items) {
            JsonArray list = new JsonArray();
            for (Object item : items) list.add(json(item));
            return list;
        }
        if (value == null) return Json.NULL;
        if (value instanceof Boolean flag) return Json.value(flag);
        if (value instanceof String || value instanceof Enum) return Json.value(value.toString());
        JsonObject object = new JsonObject().add("kind", value.getClass().getSimpleName());
        for (Class<?> type = value.getClass(); type != Object.class; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                String name = field.getName();
                boolean leadsBack = name.equals("swimlanes") && !(value instanceof ActivityDiagram3);
                boolean isLook = name.equals("style") && !field.getType().isEnum();
                boolean isStatic = Modifier.isStatic(field.getModifiers());
                if (FIELDS.contains(name) && !leadsBack && !isLook && !isStatic) {
                    field.setAccessible(true);
                    object.add(name, json(field.get(value)));
                }
            }
        }
        return object;
    }
}
