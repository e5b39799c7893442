package priopath.driver;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The one engine of a JVM. It takes seconds to start, so all tests share it, one at a time. */
final class Engine {
  private static Engine shared;

  final Director director = new Director();
  final Driver driver = new EngineDriver(director);

  /** All that a deployment depends on. */
  private record Deployment(
      Path model, List<Path> resources, Set<String> real, Set<String> beans) {}

  private Deployment deployed;
  private String refusal;
  private Set<Object> usedToDeploy; // beans, which count for each test of the deployment
  private byte[] file; // that is deployed
  private final Map<String, Model> models = new HashMap<>(); // of that file, by process

  static Engine shared() {
    if (shared == null) {
      shared = new Engine();
    }
    return shared;
  }

  /** Gets ready for a test. The model is deployed anew only if the last test needed another. */
  void prepare(Path model, String process, Setup setup) {
    driver.discard();
    director.beginTest(setup);
    Deployment needed = new Deployment(model, setup.resources, setup.real, setup.beans.keySet());
    if (!needed.equals(deployed)) {
      refusal = deploy(model, setup);
      deployed = needed;
      usedToDeploy = new HashSet<>(director.beans.used);
    }
    director.beans.used.addAll(usedToDeploy);
    if (refusal != null) {
      throw new AssertionError(refusal);
    }
    if (!driver.processes().contains(process)) {
      throw new AssertionError(
          "%s has no executable process with the id %s. Mend it, or generate the tests again."
              .formatted(model, process));
    }
  }

  /** A process of the file that is deployed. */
  Model model(String process) {
    return models.computeIfAbsent(process, id -> new Model(file, id));
  }

  /** Why the tests of a model cannot run, or null if they can. */
  private String deploy(Path model, Setup setup) {
    RealCode real = new RealCode(setup);
    try {
      Map<String, byte[]> resources = new LinkedHashMap<>();
      for (Path resource : setup.resources) {
        resources.put(resource.getFileName().toString(), GradleInputs.read(resource));
      }
      models.clear();
      file = FlowIds.completed(GradleInputs.read(model));
      driver.deploy(file, resources, real);
    } catch (IOException error) {
      return "Cannot read %s. If the model has moved, generate the tests again."
          .formatted(error.getMessage());
    } catch (RuntimeException | LinkageError error) {
      return "The engine will not deploy %s: %s".formatted(model, reason(error));
    }
    if (!real.unused().isEmpty()) {
      return "%s has no element or class %s, which setUp wants to run for real."
          .formatted(model, String.join(" or ", real.unused()));
    }
    return null;
  }

  /** Flowable says only that it cannot parse a file, and leaves the rest to the cause. */
  private static String reason(Throwable error) {
    String own = String.valueOf(error.getMessage());
    String cause = error.getCause() == null ? "" : reason(error.getCause());
    return own.contains(cause) ? own : own + ": " + cause;
  }
}
