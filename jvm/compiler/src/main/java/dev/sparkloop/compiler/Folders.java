package dev.sparkloop.compiler;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The scratch folders through which files pass to and from compilers. */
final class Folders {
  private Folders() {}

  static Path empty(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> paths = Files.walk(folder)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).collect(Collectors.toList())) {
          Files.delete(path);
        }
      }
    }
    return Files.createDirectories(folder);
  }

  static String entryName(Path folder, Path file) {
    return folder.relativize(file).toString().replace(File.separatorChar, '/');
  }

  static Map<String, Content> read(Path folder) throws IOException {
    Map<String, Content> files = new HashMap<>();
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path file : paths.filter(Files::isRegularFile).collect(Collectors.toList())) {
        files.put(entryName(folder, file), new Content(Files.readAllBytes(file)));
      }
    }
    return files;
  }

  static Path write(Path folder, String name, Content content) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.write(file, content.bytes);
  }

  /** Turns a folder that holds `before` into one that holds `after`. */
  static void update(Path folder, Map<String, Content> before, Map<String, Content> after)
      throws IOException {
    for (String name : before.keySet()) {
      if (!after.containsKey(name)) {
        Files.deleteIfExists(folder.resolve(name));
        removeEmptyParents(folder, folder.resolve(name));
      }
    }
    for (Map.Entry<String, Content> file : after.entrySet()) {
      if (!file.getValue().sameAs(before.get(file.getKey()))) {
        write(folder, file.getKey(), file.getValue());
      }
    }
  }

  /** To scalac an empty folder is still a package. */
  static void removeEmptyParents(Path folder, Path file) {
    Path parent = file.getParent();
    while (!parent.equals(folder) && parent.toFile().delete()) {
      parent = parent.getParent();
    }
  }
}
