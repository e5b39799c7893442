package priopath.driver;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** A brief scenario. Each of its lines plays a part of the whole script. */
final class Brief {
  /**
   * As NAME.scripts has it.
   *
   * @param plays for each line that is not the team's, where its part of the script begins and ends
   */
  record Stored(List<String> lines, List<List<Integer>> plays) {}

  private final String title;
  private final List<Script.Entry> entries;
  private final Deque<List<Integer>> plays;

  /** Fails unless the scenario's lines are those that were generated with the script. */
  Brief(String title, List<String> lines, Stored stored, List<Script.Entry> entries) {
    this.title = title;
    if (stored == null) {
      throw refusal(title, "no .scripts file beside its feature has its id as a brief one");
    }
    for (int at = 0; at < Math.max(lines.size(), stored.lines().size()); at++) {
      String found = lineAt(lines, at);
      String expected = lineAt(stored.lines(), at);
      if (!found.replaceAll("\\s", "").equals(expected.replaceAll("\\s", ""))) {
        String why = "it no longer agrees with its script: it has %s where the script has %s";
        throw refusal(title, why.formatted(found, expected));
      }
    }
    this.entries = entries;
    this.plays = new ArrayDeque<>(stored.plays());
  }

  /** Plays what the scenario's next line stands for. */
  void play(Consumer<Script.Entry> perform) {
    if (plays.isEmpty()) {
      throw refusal(title, "it no longer agrees with its script: it has more lines");
    }
    List<Integer> part = plays.pop();
    for (Script.Entry entry : entries.subList(part.get(0), part.get(1))) {
      try {
        perform.accept(entry);
      } catch (AssertionError error) {
        String message = String.valueOf(error.getMessage()).replaceFirst("^Step \\d+: ", "");
        throw new AssertionError(
            "Step %d: %s: %s".formatted(entry.step(), entry.text(), message), error);
      }
    }
  }

  /** The lines under a scenario's title. Cucumber does not show its steps to a hook. */
  static List<String> linesOf(URI feature, int titleLine) {
    boolean isResource = "classpath".equals(feature.getScheme());
    String path = feature.getSchemeSpecificPart().replaceFirst("^/?", "/");
    try (InputStream file =
        isResource ? Brief.class.getResourceAsStream(path) : feature.toURL().openStream()) {
      return new String(file.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .skip(titleLine)
          .map(String::strip)
          .takeWhile(line -> !line.isEmpty() && !line.startsWith("@"))
          .filter(line -> !line.startsWith("#"))
          .toList();
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  private static AssertionError refusal(String title, String why) {
    return new AssertionError(
        "\"%s\" cannot be played, as %s. Change the model, and generate features and steps again."
            .formatted(title, why));
  }

  private static String lineAt(List<String> lines, int at) {
    return at < lines.size() ? "'" + lines.get(at) + "'" : "no line";
  }
}
