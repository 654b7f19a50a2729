package dev.sparkloop.runner.files;

import static java.util.Arrays.asList;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class CommandsTest {
  @TempDir Path folder;

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aModeIsSetAndReadBackAndWhatIsUnusualIsLeftToThePrograms() throws Exception {
    String file = Files.createFile(folder.resolve("a")).toString();
    assertEquals("", PosixCommands.run(asList("chmod", "0640", file)));
    assertEquals("-rw-r-----", PosixCommands.run(asList("ls", "-ld", file)).split(" ")[0]);
    assertEquals(
        1,
        assertThrows(CommandFailure.class, () -> PosixCommands.run(asList("readlink", file)))
            .exitCode);
    assertNull(PosixCommands.run(asList("chmod", "0640", file + "-missing")));
    assertNull(PosixCommands.run(asList("chmod", "-R", "0640", file)));
    assertNull(PosixCommands.run(asList("chmod", "1777", file)));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aFolderKeepsTheBitThatPassesOnItsGroup() throws Exception {
    Files.setAttribute(folder, "unix:mode", 02700);
    PosixCommands.run(asList("chmod", "0750", folder.toString()));
    assertEquals(02750, (Integer) Files.getAttribute(folder, "unix:mode") & 07777);
  }

  @Test
  void onWindowsOnlyTheOwnersRightToWriteCounts() {
    for (String mode : asList("0644", "700", "u+w", "a=rw", "+w")) {
      assertEquals(true, Winutils.ownerMayWrite(mode), mode);
    }
    for (String mode : asList("0444", "u-w", "a=r", "u+w,a-w")) {
      assertEquals(false, Winutils.ownerMayWrite(mode), mode);
    }
    for (String mode : asList("a+x", "u+r", "go-w")) {
      assertNull(Winutils.ownerMayWrite(mode), mode);
    }
  }

  @Test
  void aMissingFileFailsAsUnderWinutils() {
    String missing = folder.resolve("missing").toString();
    assertEquals(
        1,
        assertThrows(CommandFailure.class, () -> Winutils.run(asList("ls", "-F", missing)))
            .exitCode);
  }
}
