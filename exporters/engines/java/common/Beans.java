package priopath.driver;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Set;

/** The beans of one test, by name. It notes which of them the engine asks for. */
@SuppressWarnings("serial")
final class Beans extends HashMap<Object, Object> {
  final Set<Object> used = new HashSet<>();

  @Override
  public Object get(Object name) {
    used.add(name);
    return super.get(name);
  }

  @Override
  public void clear() {
    used.clear();
    super.clear();
  }
}
