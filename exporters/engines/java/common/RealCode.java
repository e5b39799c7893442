package priopath.driver;

import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Tells a driver, as it parses a model, which of the model's code the team wants to run. */
final class RealCode {
  private static final Pattern CALL =
      Pattern.compile("[$#]\\{[^}]*[.:]\\s*\\w+\\s*\\(", Pattern.UNICODE_CHARACTER_CLASS);
  private static final Pattern NAME =
      Pattern.compile("(?<![\\w.'\"])\\w+", Pattern.UNICODE_CHARACTER_CLASS);

  private final Set<String> names;
  private final Set<String> beans;
  private final Set<String> unused;
  private final Set<String> elementsWithCode = new HashSet<>(); // null stands for the whole model

  RealCode(Setup setup) {
    names = setup.real;
    beans = setup.beans.keySet();
    unused = new TreeSet<>(names);
  }

  /** Whether some code at an element runs. It is a class name or an expression, else null. */
  boolean runs(String element, String code) {
    boolean isNamed = isNamed(element) | isNamed(code);
    boolean runs = isNamed || usesBean(code);
    if (runs) {
      elementsWithCode.add(element);
    }
    return runs;
  }

  /** Whether any of the code that was asked about so far runs at an element. */
  boolean runsAnyAt(String element) {
    return elementsWithCode.contains(element) || elementsWithCode.contains(null);
  }

  /** Whether an expression is left out, because it calls a method that is not to run. */
  boolean skips(String element, String expression) {
    return expression != null && CALL.matcher(expression).find() && !runs(element, expression);
  }

  /** What the team has named and the model does not have. */
  Set<String> unused() {
    return unused;
  }

  private boolean isNamed(String name) {
    if (name == null) {
      return false;
    }
    unused.remove(name);
    return names.contains(name);
  }

  private boolean usesBean(String code) {
    return code != null
        && code.contains("{")
        && NAME.matcher(code).results().anyMatch(name -> beans.contains(name.group()));
  }
}
