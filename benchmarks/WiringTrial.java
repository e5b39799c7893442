package priopath.driver;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * Runs generated test classes on many versions of their models, in one JVM, for the benchmarks.
 *
 * <p>A line of trials.tsv has a model, the version to put in its place, and its test classes. The
 * same line of verdicts.txt gets the first failure, or stays empty.
 */
class WiringTrial {
  @Test
  void all() throws Exception {
    List<String> verdicts = new ArrayList<>();
    for (String line : Files.readAllLines(Path.of("trials.tsv"))) {
      String[] cells = line.split("\t");
      byte[] intact = Files.readAllBytes(Path.of(cells[0]));
      Files.write(Path.of(cells[0]), Files.readAllBytes(Path.of(cells[1])));
      opened(Engine.class.getDeclaredField("deployed")).set(Engine.shared(), null);
      String failure = "";
      for (int at = 2; at < cells.length && failure.isEmpty(); at++) {
        failure = firstFailure(Class.forName("priopath." + cells[at]));
      }
      Files.write(Path.of(cells[0]), intact); // it may be the next trial's callee
      verdicts.add(failure.replaceAll("\\s+", " "));
    }
    Files.write(Path.of("verdicts.txt"), verdicts);
  }

  private static String firstFailure(Class<?> tests) throws Exception {
    Method[] methods = tests.getDeclaredMethods();
    Arrays.sort(methods, Comparator.comparing(Method::getName).reversed());
    for (Method method : methods) {
      if (!method.isAnnotationPresent(Test.class)) {
        continue;
      }
      Object instance = opened(tests.getDeclaredConstructor()).newInstance();
      Run run = (Run) opened(tests.getDeclaredField("run")).get(instance);
      try {
        run.begin(method.getName().split("_")[0]);
        opened(method).invoke(instance);
      } catch (AssertionError refusal) {
        return "deployment: " + refusal.getMessage();
      } catch (InvocationTargetException failure) {
        return method.getName() + ": " + failure.getCause().getMessage();
      }
    }
    return "";
  }

  private static <T extends AccessibleObject> T opened(T member) {
    member.setAccessible(true);
    return member;
  }
}
