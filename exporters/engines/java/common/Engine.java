package priopath.driver;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import priopath.driver.Callees.Callee;

/** The one engine of a JVM. It takes seconds to start, so all tests share it, one at a time. */
final class Engine {
  private static Engine shared;

  final Director director = new Director();
  final Driver driver = new EngineDriver(director);

  /** All that a deployment depends on. */
  private record Deployment(
      Path model,
      List<Callee> callees,
      List<Path> resources,
      Set<String> real,
      Set<String> beans) {}

  private Deployment deployed;
  private String refusal;
  private Set<Object> usedToDeploy; // beans, which count for each test of the deployment
  private final Map<Path, byte[]> files = new LinkedHashMap<>(); // that are deployed
  private final Map<String, Model> models = new HashMap<>(); // with their callees, by process

  static Engine shared() {
    if (shared == null) {
      shared = new Engine();
    }
    return shared;
  }

  /** Gets ready for a test. The models are deployed anew only if the last test needed others. */
  void prepare(Path model, String process, List<Callee> callees, Setup setup) {
    driver.discard();
    director.beginTest(setup);
    director.callees.beginTest(callees);
    Deployment needed =
        new Deployment(model, callees, setup.resources, setup.real, setup.beans.keySet());
    if (!needed.equals(deployed)) {
      refusal = deploy(model, callees, setup);
      deployed = needed;
      usedToDeploy = new HashSet<>(director.beans.used);
    }
    director.beans.used.addAll(usedToDeploy);
    if (refusal != null) {
      throw new AssertionError(refusal);
    }
    requireProcess(model, process);
    callees.forEach(callee -> requireProcess(fileOf(callee), callee.process()));
  }

  private void requireProcess(Path model, String process) {
    if (!driver.processes().contains(process)) {
      throw new AssertionError(
          "%s has no executable process with the id %s. Mend it, or generate the tests again."
              .formatted(model, process));
    }
  }

  /** A process of the model that is deployed, with its callees. */
  Model model(String process) {
    return models.computeIfAbsent(
        process,
        id -> {
          Model whole = new Model(files.get(deployed.model()), id);
          for (Callee callee : deployed.callees()) {
            whole.include(callee.call(), new Model(files.get(fileOf(callee)), callee.process()));
          }
          return whole;
        });
  }

  private static Path fileOf(Callee callee) {
    return Setup.inProject(callee.model());
  }

  /** Why the tests of a model cannot run, or null if they can. */
  private String deploy(Path model, List<Callee> callees, Setup setup) {
    RealCode real = new RealCode(setup);
    try {
      Map<String, byte[]> resources = new LinkedHashMap<>();
      for (Path resource : setup.resources) {
        resources.put(resource.getFileName().toString(), GradleInputs.read(resource));
      }
      models.clear();
      files.clear();
      Set<Path> paths = new LinkedHashSet<>(List.of(model));
      callees.forEach(callee -> paths.add(fileOf(callee)));
      for (Path path : paths) {
        files.put(path, FlowIds.completed(GradleInputs.read(path)));
      }
      driver.deploy(List.copyOf(files.values()), resources, real);
    } catch (IOException error) {
      return "Cannot read %s. If the model has moved, generate the tests again."
          .formatted(error.getMessage());
    } catch (RuntimeException | LinkageError error) {
      String others = files.size() > 1 ? " with its callees" : "";
      return "The engine will not deploy %s%s: %s".formatted(model, others, reason(error));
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
