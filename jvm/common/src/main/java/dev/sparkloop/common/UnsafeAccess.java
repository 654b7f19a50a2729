package dev.sparkloop.common;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;

/**
 * Reads and writes any field, and asks whether a class is initialized. Reflection cannot do either
 * for a package that is not open, so this uses the JDK's own Unsafe. It needs java.lang.invoke to
 * be open, as Spark does.
 */
public final class UnsafeAccess {
  private static final boolean IS_JDK_8 =
      System.getProperty("java.specification.version").equals("1.8");
  private static final Lookup TRUSTED = (Lookup) Reflect.get(Lookup.class, "IMPL_LOOKUP");
  private static final Class<?> UNSAFE =
      Reflect.type(IS_JDK_8 ? "sun.misc.Unsafe" : "jdk.internal.misc.Unsafe");

  // JDK 12 renamed getObject and putObject.
  private static final MethodHandle GET =
      ofUnsafe(methodType(Object.class, Object.class, long.class), "getReference", "getObject");
  private static final MethodHandle PUT =
      ofUnsafe(
          methodType(void.class, Object.class, long.class, Object.class),
          "putReferenceVolatile",
          "putObjectVolatile");
  private static final MethodHandle IS_UNINITIALIZED =
      ofUnsafe(methodType(boolean.class, Class.class), "shouldBeInitialized");
  private static final MethodHandle INSTANCE_OFFSET =
      ofUnsafe(methodType(long.class, Field.class), "objectFieldOffset");
  private static final MethodHandle STATIC_OFFSET =
      ofUnsafe(methodType(long.class, Field.class), "staticFieldOffset");
  private static final MethodHandle LONG_AT =
      ofUnsafe(methodType(long.class, long.class), "getLong");
  private static final MethodHandle BYTE_AT =
      ofUnsafe(methodType(byte.class, long.class), "getByte");
  private static final MethodHandle SET_LONG_AT =
      ofUnsafe(methodType(void.class, long.class, long.class), "putLong");
  private static final MethodHandle DECLARED_FIELDS = declaredFields();

  private UnsafeAccess() {}

  public static boolean isInitialized(Class<?> type) {
    try {
      return !(boolean) IS_UNINITIALIZED.invokeExact(type);
    } catch (Throwable e) {
      throw Reflect.rethrow(e);
    }
  }

  /** Unlike Class.getDeclaredFields, this hides no field and keeps no copy in the class. */
  public static Field[] fieldsOf(Class<?> type) {
    try {
      return (Field[]) DECLARED_FIELDS.invokeExact(type, false);
    } catch (Throwable e) {
      throw Reflect.rethrow(e);
    }
  }

  public static long offsetOf(Field field) {
    try {
      return Modifier.isStatic(field.getModifiers())
          ? (long) STATIC_OFFSET.invokeExact(field)
          : (long) INSTANCE_OFFSET.invokeExact(field);
    } catch (Throwable e) {
      throw Reflect.rethrow(e);
    }
  }

  /** Reads a field that holds an object. The holder of a static field is its class. */
  public static Object read(Object holder, long offset) {
    try {
      return (Object) GET.invokeExact(holder, offset);
    } catch (Throwable e) {
      throw Reflect.rethrow(e);
    }
  }

  public static void write(Object holder, long offset, Object value) {
    try {
      PUT.invokeExact(holder, offset, value);
    } catch (Throwable e) {
      throw Reflect.rethrow(e);
    }
  }

  /** Reads native memory. A wrong address crashes the JVM. */
  public static long longAt(long address) {
    try {
      return (long) LONG_AT.invokeExact(address);
    } catch (Throwable e) {
      throw Reflect.rethrow(e);
    }
  }

  public static byte byteAt(long address) {
    try {
      return (byte) BYTE_AT.invokeExact(address);
    } catch (Throwable e) {
      throw Reflect.rethrow(e);
    }
  }

  public static void setLongAt(long address, long value) {
    try {
      SET_LONG_AT.invokeExact(address, value);
    } catch (Throwable e) {
      throw Reflect.rethrow(e);
    }
  }

  private static MethodHandle ofUnsafe(MethodType type, String... names) {
    for (String name : names) {
      try {
        Object unsafe = TRUSTED.findStaticGetter(UNSAFE, "theUnsafe", UNSAFE).invoke();
        return TRUSTED.findVirtual(UNSAFE, name, type).bindTo(unsafe);
      } catch (NoSuchMethodException renamed) {
        // The next name is that of an older JDK.
      } catch (Throwable e) {
        throw new Reflect.Mismatch("Unsafe." + name, e);
      }
    }
    throw new Reflect.Mismatch("Unsafe." + names[0], null);
  }

  private static MethodHandle declaredFields() {
    try {
      return TRUSTED.findVirtual(
          Class.class, "getDeclaredFields0", methodType(Field[].class, boolean.class));
    } catch (ReflectiveOperationException e) {
      throw new Reflect.Mismatch("Class.getDeclaredFields0", e);
    }
  }
}
