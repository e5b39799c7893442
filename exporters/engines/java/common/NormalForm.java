package priopath.driver;

import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * One spelling for all the values of a setting that an engine evaluates alike.
 *
 * <p>So PT60M passes for PT1H, and #{a eq 'b'} for ${a == "b"}. To evaluate both with sample data
 * would not do: it misses a slip in the branch of an expression that the data does not take.
 */
final class NormalForm {
  private static final String STRING = "\"(?:[^\"\\\\]|\\\\.)*+\"|'(?:[^'\\\\]|\\\\.)*+'";
  private static final Pattern EXPRESSION =
      Pattern.compile("[$#]\\{((?:" + STRING + "|[^}\"'])*+)}");
  private static final Pattern TOKEN =
      Pattern.compile(STRING + "|\\w+|[=!<>]=|&&|\\|\\||\\S", Pattern.UNICODE_CHARACTER_CLASS);
  private static final Map<String, String> OPERATORS =
      Map.ofEntries(
          Map.entry("and", "&&"),
          Map.entry("or", "||"),
          Map.entry("not", "!"),
          Map.entry("eq", "=="),
          Map.entry("ne", "!="),
          Map.entry("lt", "<"),
          Map.entry("le", "<="),
          Map.entry("gt", ">"),
          Map.entry("ge", ">="),
          Map.entry("div", "/"),
          Map.entry("mod", "%"));

  private NormalForm() {}

  static String of(String setting, String value) {
    if (EXPRESSION.matcher(value).find()) {
      return EXPRESSION.matcher(value).replaceAll(NormalForm::ofExpression);
    }
    if (setting.matches("candidate(Starter)?(Users|Groups)")) {
      return Arrays.stream(value.split(","))
          .map(String::strip)
          .sorted()
          .collect(Collectors.joining(","));
    }
    boolean isTime = setting.matches("(.* )?(timeDate|timeDuration|timeCycle|(due|followUp)Date)");
    return isTime
        ? Arrays.stream(value.split("/", -1))
            .map(NormalForm::ofTime)
            .collect(Collectors.joining("/"))
        : value;
  }

  private static String ofExpression(MatchResult expression) {
    String tokens =
        TOKEN
            .matcher(expression.group(1))
            .results()
            .map(token -> ofToken(token.group()))
            .collect(Collectors.joining(" "));
    return Matcher.quoteReplacement("${" + tokens + "}");
  }

  private static String ofToken(String token) {
    if (token.startsWith("'") && !token.contains("\"")) {
      return '"' + token.substring(1, token.length() - 1) + '"';
    }
    return OPERATORS.getOrDefault(token, token);
  }

  /** A duration, or a time with its offset. Months, years and local times stay as they are. */
  private static String ofTime(String text) {
    try {
      return text.startsWith("P")
          ? Duration.parse(text).toString()
          : OffsetDateTime.parse(text).toInstant().toString();
    } catch (DateTimeParseException other) {
      return text;
    }
  }
}
