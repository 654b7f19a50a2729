package dev.sparkloop.runner.files;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The commands of winutils.exe that a driver uses. A file keeps the access rules that it inherits
 * from its folder, so of a mode only the owner's right to write counts, as the read-only attribute.
 */
final class Winutils {
  /** Hadoop takes this exit code to mean that the user may not make symbolic links. */
  private static final int NO_PRIVILEGE = 2;

  private Winutils() {}

  /** Takes the words after the program's name, and gives the output. */
  static String run(List<String> words) throws CommandFailure {
    String last = words.isEmpty() ? "" : words.get(words.size() - 1);
    try {
      switch (words.isEmpty() ? "" : words.get(0)) {
        case "chmod":
          changeMode(existing(last), words.get(words.size() - 2), words.contains("-R"));
          return "";
        case "chown":
          changeOwner(existing(last), words.get(1).split(":", -1)[0]);
          return "";
        case "ls":
          return describe(existing(last));
        case "groups":
          return "Users";
        case "readlink":
          return Files.readSymbolicLink(Paths.get(last)).toString();
        case "symlink":
          link(Paths.get(words.get(1)), Paths.get(last));
          return "";
        case "hardlink":
          if (words.get(1).equals("create")) {
            Files.createLink(Paths.get(words.get(2)), Paths.get(last));
            return "";
          }
          break;
        default:
      }
    } catch (IOException | InvalidPathException e) {
      throw new CommandFailure(1, e.toString());
    }
    throw new CommandFailure(
        1,
        "The command " + words + " needs winutils.exe, which Sparkloop does not replace for it.");
  }

  /** The right is ACCESS_READ, ACCESS_WRITE or ACCESS_EXECUTE. */
  static boolean hasAccess(String path, String right) {
    File file = new File(path);
    return right.endsWith("WRITE") ? file.canWrite() : file.canRead();
  }

  private static Path existing(String path) throws NoSuchFileException {
    if (!new File(path).exists()) {
      throw new NoSuchFileException(path);
    }
    return Paths.get(path);
  }

  private static void changeMode(Path path, String mode, boolean isRecursive) throws IOException {
    Boolean isWritable = ownerMayWrite(mode);
    if (isWritable == null) {
      return;
    }
    List<Path> paths;
    try (Stream<Path> found = isRecursive ? Files.walk(path) : Stream.of(path)) {
      paths = found.filter(Files::isRegularFile).collect(Collectors.toList());
    }
    for (Path file : paths) {
      if (file.toFile().canWrite() != isWritable && !file.toFile().setWritable(isWritable)) {
        throw new IOException("The mode of " + file + " could not be changed.");
      }
    }
  }

  /** Null for a mode, such as "a+x", that leaves this right as it is. */
  static Boolean ownerMayWrite(String mode) {
    if (mode.matches("[0-7]{3,4}")) {
      return (Integer.parseInt(mode, 8) & 0200) != 0;
    }
    Boolean mayWrite = null;
    for (String clause : mode.split(",")) {
      if (clause.matches("([ugoa]*[ua][ugoa]*)?(=.*|[+-].*w.*)")) {
        mayWrite = clause.contains("w") && !clause.contains("-");
      }
    }
    return mayWrite;
  }

  /** Hadoop is told that each file is the user's, and may say so back. */
  private static void changeOwner(Path path, String owner) throws IOException {
    if (!owner.isEmpty() && !owner.equalsIgnoreCase(System.getProperty("user.name"))) {
      Files.setOwner(
          path, path.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName(owner));
    }
  }

  /** Hive refuses a scratch folder that not everybody may write to. */
  private static String describe(Path path) {
    String rights = path.toFile().canWrite() ? "rwx" : "r-x";
    String type = Files.isDirectory(path) ? "d" : "-";
    return String.join(
        "|", type + rights + rights + rights, "1", System.getProperty("user.name"), "Users");
  }

  private static void link(Path link, Path target) throws IOException, CommandFailure {
    try {
      Files.createSymbolicLink(link, target);
    } catch (FileSystemException e) {
      // Java has a subclass for the other usual reasons.
      throw new CommandFailure(
          e.getClass() == FileSystemException.class ? NO_PRIVILEGE : 1, e.toString());
    }
  }
}
