package dev.sparkloop.runner.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;

/**
 * The usual cases of chmod, ls and readlink. All others, and every error, are left to the programs.
 */
final class PosixCommands {
  private static final int SET_IDS = 06000;
  private static final int SPECIAL_BITS = 07000;

  private PosixCommands() {}

  /** Gives the command's output, or null if its program must run. */
  static String run(List<String> words) throws CommandFailure {
    if (words.size() < 2 || words.contains(null) || !words.get(words.size() - 1).startsWith("/")) {
      return null;
    }
    String command = String.join(" ", words.subList(0, words.size() - 1));
    try {
      Path path = Paths.get(words.get(words.size() - 1));
      if (command.matches("chmod 0?[0-7]{3}")) {
        // As chmod does, this leaves a folder the bits that pass its group on to new files.
        int kept = Files.isDirectory(path) ? modeOf(path) & SET_IDS : 0;
        Files.setAttribute(path, "unix:mode", Integer.parseInt(words.get(1), 8) | kept);
        return "";
      }
      if (command.equals("readlink") && !Files.isSymbolicLink(path)) {
        throw new CommandFailure(1, "");
      }
      return command.matches("(/bin/)?ls -ld") ? describe(path) : null;
    } catch (IOException | IllegalArgumentException | UnsupportedOperationException unusual) {
      return null;
    }
  }

  private static String describe(Path path) throws IOException {
    PosixFileAttributes file =
        Files.readAttributes(path, PosixFileAttributes.class, NOFOLLOW_LINKS);
    if (file.isSymbolicLink() || file.isOther() || (modeOf(path) & SPECIAL_BITS) != 0) {
      return null;
    }
    String permissions =
        (file.isDirectory() ? "d" : "-") + PosixFilePermissions.toString(file.permissions());
    return String.join(" ", permissions, "1", file.owner().getName(), file.group().getName());
  }

  private static int modeOf(Path path) throws IOException {
    return (Integer) Files.getAttribute(path, "unix:mode");
  }
}
