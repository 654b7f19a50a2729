package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.create;

import dev.sparkloop.common.Bytes;
import dev.sparkloop.common.Reflect;
import dev.sparkloop.common.Scala;
import dev.sparkloop.common.internals.CodeReuse;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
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
  /** A large job generates a hundred classes that use the same few of a library. */
  private static final ClassValue<byte[]> DIGESTS =
      new ClassValue<byte[]>() {
        @Override
        protected byte[] computeValue(Class<?> type) {
          try {
            return digestOf(type);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  private final Map<String, byte[]> digests = new HashMap<>();
  private final String className;

  private final Map<?, ?> classFiles;
  private final Object statistics;

  /** The result is Spark's pair of a generated object and figures about its code. */
  private GeneratedBytes(Object result, Set<Class<?>> jobClasses) {
    Class<?> generated = Scala.first(result).getClass();
    className = generated.getName();

    classFiles = new HashMap<>((Map<?, ?>) CodeReuse.CLASS_FILES.get(generated.getClassLoader()));
    statistics = Scala.second(result);
    for (Class<?> type : jobClasses) {
      digests.put(type.getName(), DIGESTS.get(type));
    }
  }

  static Function<ClassLoader, Object> of(Object result, Set<Class<?>> jobClasses) {
    try {
      return new GeneratedBytes(result, jobClasses);
    } catch (UncheckedIOException | Reflect.Mismatch cannotBeKept) {
      return any -> null;
    }
  }

  @Override
  public Object apply(ClassLoader jobLoader) {
    try {
      for (Map.Entry<String, byte[]> used : digests.entrySet()) {
        if (!Arrays.equals(used.getValue(), DIGESTS.get(jobLoader.loadClass(used.getKey())))) {
          return null;
        }
      }
      Object parent = CodeReuse.NEW_PARENT_LOADER.create(jobLoader);
      ClassLoader loader =
          (ClassLoader) CodeReuse.NEW_JANINO_LOADER.create(new HashMap<>(classFiles), parent);
      return Scala.pair(create(loader.loadClass(className)), statistics);
    } catch (UncheckedIOException
        | ClassNotFoundException
        | LinkageError
        | Reflect.Mismatch changed) {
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
      return MessageDigest.getInstance("SHA-256").digest(Bytes.of(in));
    } catch (NoSuchAlgorithmException e) {
      throw new IOException(e);
    }
  }
}
