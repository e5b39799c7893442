package priopath.driver;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URL;
import java.util.Collections;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Looks for the classes that a model names, without running any of their code. */
final class Classes {
  private static final Pattern SETTING = Pattern.compile("(.* )?(c|variableMappingC)lass( #\\d+)?");
  private static final Pattern QUALIFIED = Pattern.compile("[\\p{L}\\w$.]+\\.[\\p{L}\\w$]+");

  private Classes() {}

  /** Whether a setting names a class that does not load, although the build has its package. */
  static boolean isMissing(String setting, String name) {
    if (!SETTING.matcher(setting).matches() || !QUALIFIED.matcher(name).matches()) {
      return false;
    }
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    try {
      Class.forName(name, false, loader);
      return false;
    } catch (ClassNotFoundException | LinkageError error) {
      return hasPackage(loader, name.substring(0, name.lastIndexOf('.')).replace('.', '/'));
    }
  }

  /** A folder that holds only other folders, as org/camunda does, is no package. */
  private static boolean hasPackage(ClassLoader loader, String folder) {
    try {
      for (URL place : Collections.list(loader.getResources(folder))) {
        if (filesIn(place, folder).anyMatch(file -> file.matches("[^/]+\\.class"))) {
          return true;
        }
      }
      return false;
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  private static Stream<String> filesIn(URL place, String folder) throws IOException {
    if (place.getProtocol().equals("jar")) {
      return ((JarURLConnection) place.openConnection())
          .getJarFile().stream()
              .filter(entry -> entry.getName().startsWith(folder + "/"))
              .map(entry -> entry.getName().substring(folder.length() + 1));
    }
    boolean isFolder = place.getProtocol().equals("file");
    String[] files = isFolder ? new File(URI.create(place.toString())).list() : null;
    return files == null ? Stream.empty() : Stream.of(files);
  }
}
