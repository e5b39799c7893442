package priopath.driver;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The settings that one element had when the tests were generated. */
public final class Pins {
  /** In place of a secret, which may be any text that is not empty. A number has no quotes. */
  private static final String HIDDEN = "\"?\\*\\*\\*\"?";

  private final Map<String, String> values = new LinkedHashMap<>();

  Pins() {}

  /** The element must have this setting. In the value, *** stands for any text. */
  public Pins has(String setting, String value) {
    values.put(setting, value);
    return this;
  }

  /** How today's settings differ. Their values are never told, as any may be a secret by now. */
  List<String> differences(Map<String, String> today) {
    List<String> found = new ArrayList<>();
    values.forEach(
        (setting, value) -> {
          if (!today.containsKey(setting)) {
            found.add("has lost its %s, which was \"%s\"".formatted(setting, value));
          } else if (!meansTheSame(setting, value, today.get(setting))) {
            found.add("no longer has \"%s\" as its %s".formatted(value, setting));
          }
        });
    for (String setting : today.keySet()) {
      if (!values.containsKey(setting)) {
        found.add("has a new setting: " + setting);
      }
    }
    return found;
  }

  private static boolean meansTheSame(String setting, String pinned, String value) {
    return fits(pinned, value)
        || fits(NormalForm.of(setting, pinned), NormalForm.of(setting, value));
  }

  private static boolean fits(String pinned, String value) {
    String[] parts = pinned.split("(" + HIDDEN + ")+", -1);
    if (parts.length == 1 || !value.startsWith(parts[0])) {
      return pinned.equals(value);
    }
    int end = parts[0].length();
    for (int at = 1; at < parts.length - 1; at++) {
      int start = value.indexOf(parts[at], end + 1);
      if (start < 0) {
        return false;
      }
      end = start + parts[at].length();
    }
    String last = parts[parts.length - 1];
    return value.endsWith(last) && value.length() - last.length() > end;
  }
}
