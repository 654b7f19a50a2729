package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.create;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.type;

import dev.sparkloop.common.Reflect;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Generated code that uses classes of the job. It is defined anew for a later run, if each class
 * that its compiler looked at is still the same, byte for byte.
 */
final class GeneratedBytes implements Function<ClassLoader, Object> {
  private final Map<String, byte[]> digests = new HashMap<>();
  private final String className;
  private final Class<?> loaderType;
  private final Map<?, ?> classFiles;
  private final Object statistics;

  /** The result is Spark's pair of a generated object and figures about its code. */
  private GeneratedBytes(Object result, Set<Class<?>> jobClasses) throws IOException {
    Class<?> generated = call(result, "_1").getClass();
    className = generated.getName();
    loaderType = generated.getClassLoader().getClass();
    classFiles = new HashMap<>((Map<?, ?>) get(generated.getClassLoader(), "classes"));
    statistics = call(result, "_2");
    for (Class<?> type : jobClasses) {
      digests.put(type.getName(), digestOf(type));
    }
  }

  static Function<ClassLoader, Object> of(Object result, Set<Class<?>> jobClasses) {
    try {
      return new GeneratedBytes(result, jobClasses);
    } catch (IOException | Reflect.Mismatch cannotBeKept) {
      return any -> null;
    }
  }

  @Override
  public Object apply(ClassLoader jobLoader) {
    try {
      for (Map.Entry<String, byte[]> used : digests.entrySet()) {
        if (!Arrays.equals(used.getValue(), digestOf(jobLoader.loadClass(used.getKey())))) {
          return null;
        }
      }
      Object parent = create(type("org.apache.spark.util.ParentClassLoader"), jobLoader);
      ClassLoader loader = (ClassLoader) create(loaderType, new HashMap<>(classFiles), parent);
      return create(type("scala.Tuple2"), create(loader.loadClass(className)), statistics);
    } catch (IOException | ClassNotFoundException | LinkageError | Reflect.Mismatch changed) {
      // Spark then compiles the code, and reports any fault in its own way.
      return null;
    }
  }

  private static byte[] digestOf(Class<?> type) throws IOException {
    String file = "/" + type.getName().replace('.', '/') + ".class";
    try (InputStream in = type.getResourceAsStream(file)) {
      if (in == null) {
        throw new IOException(file + " is in no jar.");
      }
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      byte[] block = new byte[8192];
      for (int size = in.read(block); size != -1; size = in.read(block)) {
        digest.update(block, 0, size);
      }
      return digest.digest();
    } catch (NoSuchAlgorithmException e) {
      throw new IOException(e);
    }
  }
}
