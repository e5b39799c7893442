package priopath.driver;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** What a test takes from the team's own code. Without it, none of the model's code runs. */
public final class Setup {
  final Set<String> real = new TreeSet<>();
  final Map<String, Object> beans = new LinkedHashMap<>();
  final Map<String, Object> variables = new LinkedHashMap<>();
  final List<Path> resources = new ArrayList<>();
  String businessKey;

  Setup() {}

  /** Runs the code of the element with this id: its delegate or script, listeners and mappings. */
  public Setup runForReal(String element) {
    real.add(element);
    return this;
  }

  /** Runs this delegate or listener wherever the model names its class. */
  public Setup runForReal(Class<?> delegate) {
    return runForReal(delegate.getName());
  }

  /**
   * Gives expressions a bean, and runs the tasks and listeners whose expressions use it. Some test
   * of the process must use it.
   */
  public Setup bean(String name, Object bean) {
    beans.put(name, bean);
    return this;
  }

  /** Starts the process with one more variable. A value of the test's own wins. */
  public Setup variable(String name, Object value) {
    variables.put(name, value);
    return this;
  }

  /** Starts the process with a business key. */
  public Setup businessKey(String key) {
    businessKey = key;
    return this;
  }

  /** Deploys a file with the model, such as a decision table. The path is from the project. */
  public Setup deploy(String path) {
    resources.add(inProject(path));
    return this;
  }

  static Path inProject(String path) {
    return Path.of(System.getProperty("basedir", "")).resolve(path).toAbsolutePath().normalize();
  }
}
