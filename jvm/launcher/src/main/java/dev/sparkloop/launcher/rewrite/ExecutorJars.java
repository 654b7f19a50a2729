package dev.sparkloop.launcher.rewrite;

import dev.sparkloop.common.Reflect;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** Executors in other processes load classes by themselves, so they get jars rewritten ahead. */
public final class ExecutorJars {
  /** What rewritten code needs beside it. */
  static final List<Class<?>> SUPPORT = withNested(Calls.class, Host.class, Reflect.class);

  /** Files that are read from every jar that has them. */
  private static final String JOINED = "META-INF/services/.+|reference\\.conf";

  /** A signature would not fit the rewritten classes. */
  private static final String SIGNATURE = "(?i)META-INF/[^/]*\\.(SF|RSA|DSA|EC)";

  private ExecutorJars() {}

  /** Writes one jar, since an executor would add several to its loader in no fixed order. */
  public static void write(List<Path> jars, Path merged) throws IOException {
    Set<String> written = new HashSet<>();
    Map<String, ByteArrayOutputStream> services = new TreeMap<>();
    try (ZipOutputStream out =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(merged)))) {
      out.setLevel(Deflater.BEST_SPEED);
      for (Class<?> type : SUPPORT) {
        written.add(pathOf(type));
        put(out, pathOf(type), bytesOf(type));
      }
      for (Path jar : jars) {
        try (ZipFile in = new ZipFile(jar.toFile())) {
          for (ZipEntry entry : Collections.list(in.entries())) {
            String name = entry.getName();
            byte[] bytes = readAll(in.getInputStream(entry));
            if (name.matches(JOINED)) {
              services.computeIfAbsent(name, key -> new ByteArrayOutputStream()).write(bytes);
              services.get(name).write('\n');
            } else if (written.add(name) && !name.matches(SIGNATURE)) {
              put(out, name, name.endsWith(".class") ? rewriteIfClass(bytes) : bytes);
            }
          }
        }
      }
      for (Map.Entry<String, ByteArrayOutputStream> service : services.entrySet()) {
        put(out, service.getKey(), service.getValue().toByteArray());
      }
    }
  }

  /** Anonymous classes are not found this way, so the listed classes must have none. */
  private static List<Class<?>> withNested(Class<?>... types) {
    List<Class<?>> all = new ArrayList<>(Arrays.asList(types));
    for (Class<?> type : types) {
      all.addAll(withNested(type.getDeclaredClasses()));
    }
    return all;
  }

  private static void put(ZipOutputStream out, String name, byte[] bytes) throws IOException {
    out.putNextEntry(new ZipEntry(name));
    out.write(bytes);
  }

  static byte[] bytesOf(Class<?> type) throws IOException {
    try (InputStream in =
        JobLoader.connect(type.getResource("/" + pathOf(type))).getInputStream()) {
      return readAll(in);
    }
  }

  static byte[] readAll(InputStream in) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    byte[] buffer = new byte[8192];
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      bytes.write(buffer, 0, count);
    }
    return bytes.toByteArray();
  }

  private static byte[] rewriteIfClass(byte[] bytes) {
    try {
      return Rewriter.rewrite(bytes);
    } catch (IllegalArgumentException | IndexOutOfBoundsException unreadable) {
      // Jars hold broken classes, and ones for a later Java, that nothing ever loads.
      return bytes;
    }
  }

  private static String pathOf(Class<?> type) {
    return type.getName().replace('.', '/') + ".class";
  }
}
