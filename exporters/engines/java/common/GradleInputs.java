package priopath.driver;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * Fails a test under Gradle that reads a file which is no input of the test task. Gradle would
 * take a pass for up to date, or from its cache, after that file has changed.
 */
final class GradleInputs {
  /** Set by priopath.gradle, to a file that lists the inputs which it adds. */
  private static final String LIST = "priopath.inputs";

  private static final List<String> RESOURCES = List.of("src/main/resources", "src/test/resources");

  private GradleInputs() {}

  /** The content of a file that a test depends on. */
  static byte[] read(Path file) throws IOException {
    byte[] content = Files.readAllBytes(file);
    boolean isUnderGradle = System.getProperty("org.gradle.test.worker") != null;
    if (isUnderGradle && !isResource(file, content) && !isListed(file)) {
      throw new AssertionError(
          "Gradle does not track %s, and would report an old result after it has changed. %s"
              .formatted(file, cure()));
    }
    return content;
  }

  /** It must lie among the resources: a copy there would not change with it. */
  private static boolean isResource(Path file, byte[] content) throws IOException {
    for (String name : RESOURCES) {
      Path folder = Setup.inProject(name);
      if (file.startsWith(folder)) {
        String path = folder.relativize(file).toString().replace('\\', '/');
        try (InputStream resource = GradleInputs.class.getResourceAsStream("/" + path)) {
          return resource != null && Arrays.equals(content, resource.readAllBytes());
        }
      }
    }
    return false;
  }

  private static boolean isListed(Path file) throws IOException {
    String list = System.getProperty(LIST);
    return list != null
        && Files.readAllLines(Setup.inProject(list)).stream()
            .anyMatch(line -> Setup.inProject(line).equals(file));
  }

  private static String cure() {
    if (System.getProperty(LIST) == null) {
      return "Add this line to the project's build script: apply { from(\"priopath.gradle\") }";
    }
    return "Write its whole path as one string in the hooks, where priopath.gradle finds it.";
  }
}
