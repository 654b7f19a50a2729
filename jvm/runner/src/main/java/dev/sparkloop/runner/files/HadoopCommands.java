package dev.sparkloop.runner.files;

import dev.sparkloop.common.Reflect;
import dev.sparkloop.common.internals.FileCommands;
import dev.sparkloop.runner.agent.Hooks;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Carries out in Java the commands that Hadoop would start a program for. Windows then needs no
 * winutils.exe, and other systems save a process for each file that a job writes.
 */
public final class HadoopCommands {
  private static final boolean IS_WINDOWS = File.separatorChar == '\\';

  /** Stands in a command for the winutils.exe that is not there. */
  private static final String NO_WINUTILS = "winutils-in-sparkloop";

  private HadoopCommands() {}

  public static void addTo(Hooks hooks) {
    hooks.intercept(FileCommands.EXECUTE, call -> execute(call[0]));
    if (IS_WINDOWS) {
      hooks
          .intercept(FileCommands.FIND_WINUTILS, call -> hasWinutils() ? null : NO_WINUTILS)
          .intercept(FileCommands.CHECK_ACCESS, call -> checkAccess((String) call[1], call[2]));
      new OpenJars().addTo(hooks);
    }
  }

  /** Hadoop 2.7 and earlier ask while they set their field, and later versions only afterwards. */
  private static boolean hasWinutils() {
    if (Reflect.has(FileCommands.SHELL.load(), "WINUTILS_FAILURE")) {
      return FileCommands.WINUTILS.getStatic() != null;
    }
    String home = System.getProperty("hadoop.home.dir", System.getenv("HADOOP_HOME"));
    return home != null && new File(home.replace("\"", ""), "bin/winutils.exe").isFile();
  }

  private static Boolean checkAccess(String path, Object right) {
    return (Boolean) FileCommands.HAS_NATIVE_CODE.callStatic()
        ? null
        : Winutils.hasAccess(path, right.toString());
  }

  /** Null leaves the command to its program. */
  private static Object execute(Object executor) {
    List<String> words = Arrays.asList((String[]) FileCommands.WORDS.get(executor));
    String output;
    try {
      if (!IS_WINDOWS) {
        output = PosixCommands.run(words);
      } else if (!words.isEmpty() && NO_WINUTILS.equals(words.get(0))) {
        output = Winutils.run(words.subList(1, words.size()));
      } else {
        output = null;
      }
    } catch (CommandFailure failure) {
      FileCommands.EXIT_CODE.set(executor, failure.exitCode);
      throw Reflect.rethrow(
          (IOException) FileCommands.NEW_FAILURE.create(failure.exitCode, failure.getMessage()));
    }
    if (output != null) {
      Class<?> type = Reflect.findField(executor, FileCommands.OUTPUT.name()).getType();
      FileCommands.OUTPUT.set(
          executor,
          type == StringBuffer.class ? new StringBuffer(output) : new StringBuilder(output));
    }
    return output;
  }
}
