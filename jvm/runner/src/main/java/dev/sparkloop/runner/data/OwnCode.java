package dev.sparkloop.runner.data;

import com.grack.nanojson.JsonArray;
import dev.sparkloop.runner.agent.Hooks;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Has the project's own classes rewritten as they are defined. A ClassFileTransformer would do the
 * same, but a JVM that has one cannot use its class archive.
 */
public final class OwnCode {
  /** A shaded jar holds these beside the job, and they make Datasets by the thousand. */
  private static final String[] LIBRARIES = {
    "org.apache.spark.", "io.delta.", "org.apache.iceberg.", "org.apache.hudi."
  };

  private final Consumer<String> notices;
  private volatile Object[] roots = {};
  private final Map<String, Boolean> ownLocations = new ConcurrentHashMap<>();

  public OwnCode(Consumer<String> notices) {
    this.notices = notices;
  }

  public void addTo(Hooks hooks) {
    hooks.changeArguments(
        "java.security.SecureClassLoader",
        "defineClass(Ljava/lang/String;[BIILjava/security/CodeSource;)",
        this::onDefine);
  }

  /**
   * Names the jars and folders of the project's classes, or folders above them. Null means none.
   */
  public void isIn(JsonArray paths) {
    roots = paths == null ? new Object[0] : paths.toArray();
    ownLocations.clear();
  }

  /**
   * This runs for our own classes too, so it must load none before it knows that a class is the
   * job's.
   */
  private void onDefine(Object[] call) {
    String name = (String) call[1];
    CodeSource source = (CodeSource) call[5];
    if (roots.length == 0 || name == null || source == null || source.getLocation() == null) {
      return;
    }
    for (String library : LIBRARIES) {
      if (name.startsWith(library)) {
        return;
      }
    }
    if (name.startsWith("dev.sparkloop.") || !isOwn(source.getLocation())) {
      return;
    }
    int start = (Integer) call[3];
    try {
      byte[] rewritten =
          CallRewriter.rewrite(
              Arrays.copyOfRange((byte[]) call[2], start, start + (Integer) call[4]));
      if (rewritten != null) {
        call[2] = rewritten;
        call[3] = 0;
        call[4] = rewritten.length;
      }
    } catch (RuntimeException e) {
      // A method may be too near the JVM's limit of 64 KB. The class is then defined as it is.
      notices.accept("The columns of the Datasets in " + name + " are not noted: " + e + ".");
    }
  }

  private boolean isOwn(URL location) {
    Boolean isOwn = ownLocations.get(location.toString());
    if (isOwn == null) {
      isOwn = false;
      for (Object root : roots) {
        isOwn |= real(fileOf(location)).startsWith(real(new File((String) root)));
      }
      ownLocations.put(location.toString(), isOwn);
    }
    return isOwn;
  }

  /** The JVM's own class loader follows links, such as /var on macOS. */
  private static Path real(File file) {
    try {
      return file.getCanonicalFile().toPath();
    } catch (IOException e) {
      return file.toPath();
    }
  }

  private static File fileOf(URL location) {
    try {
      return new File(location.toURI());
    } catch (URISyntaxException | IllegalArgumentException notAFile) {
      return new File("");
    }
  }
}
