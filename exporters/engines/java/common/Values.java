package priopath.driver;

import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What Java has no literal for: flows, and test data in types that every engine can store. */
public final class Values {
  private Values() {}

  /** The sequence flow between two nodes, whatever its id. */
  public static String flow(String source, String target) {
    return flow(source, target, 1);
  }

  /** One of several flows between the same two nodes, counted from 1 in the order of the file. */
  public static String flow(String source, String target, int number) {
    return source + " -> " + target + (number > 1 ? " #" + number : "");
  }

  /** From ISO 8601: a time with its offset, or a day, which begins at midnight UTC. */
  public static Date date(String text) {
    if (text.contains("T")) {
      return Date.from(OffsetDateTime.parse(text).toInstant());
    }
    return Date.from(LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant());
  }

  public static List<Object> list(Object... items) {
    return new ArrayList<>(Arrays.asList(items));
  }

  /** From names and values in turn. An expression reads the entries as properties. */
  public static Map<String, Object> map(Object... namesAndValues) {
    Map<String, Object> entries = new LinkedHashMap<>();
    for (int at = 0; at < namesAndValues.length; at += 2) {
      entries.put((String) namesAndValues[at], namesAndValues[at + 1]);
    }
    return entries;
  }
}
