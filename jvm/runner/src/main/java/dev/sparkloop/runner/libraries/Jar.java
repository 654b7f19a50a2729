package dev.sparkloop.runner.libraries;

import java.io.File;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** One version of a jar file, and the packages that it has classes in. */
public final class Jar {
  /** Many of Spark's jars, and libraries built like them, have this empty class. */
  private static final String SPARKS_STUB = "org/apache/spark/unused/";

  final File file;
  private final long size;
  private final long modified;
  private Map<String, String> classByPackage;

  Jar(File file) {
    this.file = file;
    this.size = file.length();
    this.modified = file.lastModified();
  }

  /** SparkSubmit gives its class loader local files only. */
  static Jar at(URL url) {
    try {
      return new Jar(new File(url.toURI()));
    } catch (URISyntaxException e) {
      return new Jar(new File(url.getPath()));
    }
  }

  /**
   * A value that equals a later one only while the jar is unchanged. A folder always has the same.
   */
  public static Object versionAt(URL url) {
    Jar jar = at(url);
    return jar.file.isDirectory() ? jar.file : jar;
  }

  static String entryOf(String className) {
    return className.replace('.', '/') + ".class";
  }

  static String packageOf(String entry) {
    return entry.substring(0, entry.lastIndexOf('/') + 1);
  }

  URL url() {
    try {
      return file.toURI().toURL();
    } catch (MalformedURLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Each is a folder such as "io/delta/tables/". */
  Collection<String> packages() throws IOException {
    return index().keySet();
  }

  /** One class file from each package. */
  Collection<String> samples() throws IOException {
    return index().values();
  }

  private synchronized Map<String, String> index() throws IOException {
    if (classByPackage == null) {
      Map<String, String> index = new HashMap<>();
      try (ZipFile zip = new ZipFile(file)) {
        for (ZipEntry entry : Collections.list(zip.entries())) {
          String name = entry.getName();
          if (name.endsWith(".class")
              && !name.endsWith("module-info.class")
              && !name.startsWith("META-INF/")
              && !name.startsWith(SPARKS_STUB)) {
            index.putIfAbsent(packageOf(name), name);
          }
        }
      }
      classByPackage = index;
    }
    return classByPackage;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Jar
        && file.equals(((Jar) other).file)
        && size == ((Jar) other).size
        && modified == ((Jar) other).modified;
  }

  @Override
  public int hashCode() {
    return Objects.hash(file, size, modified);
  }
}
