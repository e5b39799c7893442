package priopath.driver;

import com.google.gson.Gson;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Checks that a generated scenario's script has happened, and nothing else of the model. It
 * follows the scenario line by line, for as long as that is as generated. All is known by name.
 */
final class Script {
  /** NAME.scripts: the names that are checked, and each test's script by its reference. */
  private record File(
      List<String> happened,
      List<String> waiting,
      Map<String, List<Entry>> scripts,
      Map<String, Brief.Stored> briefs) {}

  /**
   * A line of a scenario. Only the last line of an action has what to check, and only the script
   * of a brief scenario has the line itself, from `step` to `rows`.
   *
   * @param happened for each name, how often at least and at most; null for any number
   * @param order a task and which of its runs, and then a task and run that come later
   */
  record Entry(
      String line,
      int step,
      String text,
      List<String> words,
      List<List<String>> rows,
      Map<String, List<Integer>> happened,
      Map<String, List<Integer>> waiting,
      List<List<String>> order) {}

  /** What has happened since the last check. */
  final List<String> happened = new ArrayList<>();

  private final String title;
  private final Deque<Entry> entries = new ArrayDeque<>();
  private final String reference;
  private File file = new File(List.of(), List.of(), Map.of(), null);

  /** A team's own scenario has the reference "". */
  Script(URI feature, String title, String reference, boolean isBrief) {
    this.title = title;
    this.reference = reference;
    if (reference.isEmpty()) {
      return;
    }
    file =
        Glossary.beside(feature, ".scripts")
            .map(text -> new Gson().fromJson(text, File.class))
            .orElse(file);
    entries.addAll(file.scripts().getOrDefault(reference, List.of()));
    if (entries.isEmpty() && !isBrief) {
      warn("no .scripts file beside " + feature + " has it. Generate the steps again");
    }
  }

  /** What plays this script for a brief scenario with these lines. */
  Brief brief(List<String> lines) {
    Brief.Stored stored = file.briefs() == null ? null : file.briefs().get(reference);
    return new Brief(title, lines, stored, List.copyOf(entries));
  }

  /** Call it after each line. An unknown line ends the script, unless teams may add it. */
  void follow(List<String> wordsAndCells, boolean mayBeAdded, Supplier<List<String>> waiting) {
    if (entries.isEmpty()) {
      return;
    }
    if (entries.peek().line().equals(fingerprint(wordsAndCells))) {
      Entry entry = entries.pop();
      if (entry.happened() != null) {
        check(entry, waiting.get());
      }
    } else if (!mayBeAdded) {
      entries.clear();
      warn("it was edited. If it is yours now, take the id out of its title");
    }
  }

  private void check(Entry entry, List<String> waiting) {
    List<String> faults = miscounted(happened, file.happened(), entry.happened(), "has happened");
    faults.addAll(miscounted(waiting, file.waiting(), entry.waiting(), "is waiting"));
    if (faults.isEmpty()) {
      faults = misordered(entry);
    }
    if (!faults.isEmpty()) {
      throw new AssertionError(
          "%s. Found waiting: %s; happened since the last check: %s"
              .formatted(String.join("; ", faults), listed(waiting), listed(happened)));
    }
    happened.clear();
  }

  private static List<String> miscounted(
      List<String> found, List<String> checked, Map<String, List<Integer>> ranges, String verb) {
    List<String> faults = new ArrayList<>();
    for (String name : checked) {
      int count = Collections.frequency(found, name);
      List<Integer> range = ranges.getOrDefault(name, List.of(0, 0));
      int least = range.get(0);
      int most = range.get(1) == null ? Integer.MAX_VALUE : range.get(1);
      String subject = '"' + name + "\" ";
      String fact = subject + verb;
      if (count > 0 && most == 0) {
        faults.add(fact + ", but the model forbids that here");
      } else if (count > most) {
        faults.add("%s %s instead of %s".formatted(fact, times(count), times(most)));
      } else if (count == 0 && least > 0) {
        faults.add(subject + verb.replace(" ", " not "));
      } else if (count < least) {
        faults.add("%s %s instead of %s".formatted(fact, times(count), times(least)));
      }
    }
    return faults;
  }

  /** A task may have more runs than it must, so the later one is counted from the end. */
  private List<String> misordered(Entry entry) {
    List<String> faults = new ArrayList<>();
    for (List<String> pair : entry.order()) {
      String first = pair.get(0);
      String second = pair.get(2);
      int earlier = positions(first)[Integer.parseInt(pair.get(1)) - 1];
      int[] runs = positions(second);
      int spare = runs.length - entry.happened().get(second).get(0);
      if (runs[spare + Integer.parseInt(pair.get(3)) - 1] < earlier) {
        faults.add(
            "\"%s\" has happened before \"%s\", but should come after it".formatted(second, first));
      }
    }
    return faults;
  }

  private int[] positions(String name) {
    return IntStream.range(0, happened.size()).filter(i -> happened.get(i).equals(name)).toArray();
  }

  private static String fingerprint(List<String> wordsAndCells) {
    String text = String.join("|", wordsAndCells).replaceAll("[\\\\ \\t\\r\\n]", "");
    try {
      MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
      return HexFormat.of().formatHex(sha256.digest(text.getBytes(StandardCharsets.UTF_8)), 0, 4);
    } catch (NoSuchAlgorithmException error) {
      throw new IllegalStateException(error);
    }
  }

  private void warn(String why) {
    System.err.printf("priopath: \"%s\" checks only what it says, as %s.%n", title, why);
  }

  private static String times(int count) {
    return count == 1 ? "once" : count + " times";
  }

  static String listed(List<String> names) {
    String text = names.stream().map(name -> '"' + name + '"').collect(Collectors.joining(", "));
    return names.isEmpty() ? "nothing" : text;
  }
}
