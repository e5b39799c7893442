import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.camunda.feel.api.FeelEngineBuilder;
import org.camunda.feel.impl.interpreter.BuiltinFunctions;
import org.camunda.feel.valuemapper.ValueMapper;

/**
 * Evaluates expressions with Camunda 8's FEEL engine, a line of JSON at a time. It first writes the
 * names of the built-in functions. It then answers each [expression, values] with [result,
 * variables, value], where the result is true, false, null, other, error or invalid.
 */
public class Feel {
  @SuppressWarnings("unchecked")
  public static void main(String[] arguments) throws Exception {
    var json = new ObjectMapper();
    var builder = FeelEngineBuilder.forJava();
    var engine = builder.build();
    var functions = new BuiltinFunctions(builder.clock(), ValueMapper.defaultValueMapper());
    System.out.println(json.writeValueAsString(functions.functionNames().mkString("|").split("\\|")));
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      List<?> question = json.readValue(line, List.class);
      var parsed = engine.parseExpression((String) question.get(0));
      String said = "invalid";
      Object value = null;
      if (parsed.isSuccess()) {
        try {
          var done = engine.evaluate(parsed.parsedExpression(), (Map<String, Object>) question.get(1));
          Object result = done.result();
          value = plain(result);
          boolean isTruth = result == null || result instanceof Boolean;
          said = done.isFailure() ? "error" : isTruth ? String.valueOf(result) : "other";
        } catch (RuntimeException error) {
          said = "error";
        }
      }
      Object variables = parsed.isSuccess() ? parsed.getVariableNames() : List.of();
      System.out.println(json.writeValueAsString(Arrays.asList(said, variables, value)));
    }
  }

  /** A result as JSON can hold it. A date or a duration is its text. */
  static Object plain(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().map(Feel::plain).toList();
    }
    if (value instanceof Map<?, ?> entries) {
      var copy = new LinkedHashMap<Object, Object>();
      entries.forEach((key, each) -> copy.put(key, plain(each)));
      return copy;
    }
    boolean isPlain = value == null || value instanceof Boolean || value instanceof Number;
    return isPlain ? value : value.toString();
  }
}
