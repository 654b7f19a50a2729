package dev.sparkloop.common;

import static java.util.Collections.emptyList;

import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Calls by name, so that one jar serves every Spark and Scala version. Where a target is a {@link
 * Class}, its static members are meant. What the called code throws is passed on as it is.
 */
public final class Reflect {
  /**
   * Each class's methods by name, since the JDK copies all of them whenever it is asked. Only the
   * JDK's own types are held, so that Spark's classes keep none of our loaders alive.
   */
  private static final ClassValue<Map<String, List<Method>>> METHODS = new MethodsByName();

  private static final class MethodsByName extends ClassValue<Map<String, List<Method>>> {
    @Override
    protected Map<String, List<Method>> computeValue(Class<?> type) {
      List<Method> methods = new ArrayList<>();
      for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
        methods.addAll(Arrays.asList(owner.getDeclaredMethods()));
      }
      // Default methods of interfaces, which is what Scala traits become.
      Arrays.stream(type.getMethods()).filter(Method::isDefault).forEach(methods::add);
      return methods.stream().collect(Collectors.groupingBy(Method::getName));
    }
  }

  private Reflect() {}

  /** This Spark or JDK is not built as we expected. */
  public static final class Mismatch extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Mismatch(String missing, Throwable cause) {
      super(missing + " is not there", cause);
    }
  }

  public static Class<?> type(String name) {
    try {
      return Class.forName(name);
    } catch (ClassNotFoundException e) {
      throw new Mismatch(name, e);
    }
  }

  /**
   * Whether a class on the class path is in use, without loading it. Needs java.lang to be open.
   */
  public static boolean isLoaded(String name) {
    return call(ClassLoader.getSystemClassLoader(), "findLoadedClass", name) != null;
  }

  /** The instance of a Scala {@code object}. */
  public static Object module(String name) {
    return get(type(name + "$"), "MODULE$");
  }

  public static Object call(Object target, String name, Object... args) {
    for (Method method : METHODS.get(classOf(target)).getOrDefault(name, emptyList())) {
      if (accepts(method, args)) {
        return invoke(method, target, args);
      }
    }
    throw new Mismatch(classOf(target).getName() + "." + name + "()", null);
  }

  /** Follows a chain of methods that take no arguments. */
  public static Object follow(Object target, String... names) {
    Object value = target;
    for (String name : names) {
      value = call(value, name);
    }
    return value;
  }

  public static Object create(Class<?> type, Object... args) {
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (accepts(constructor, args)) {
        return invoke(constructor, null, args);
      }
    }
    throw new Mismatch("new " + type.getName() + "()", null);
  }

  public static Object get(Object target, String name) {
    try {
      return field(target, name).get(target);
    } catch (IllegalAccessException e) {
      throw new Mismatch(name, e);
    }
  }

  public static void set(Object target, String name, Object value) {
    try {
      field(target, name).set(target, value);
    } catch (IllegalAccessException e) {
      throw new Mismatch(name, e);
    }
  }

  /** The elements of a Java or Scala collection, an Option or an array. */
  public static List<Object> list(Object collection) {
    List<Object> elements = new ArrayList<>();
    if (collection instanceof Object[]) {
      elements.addAll(Arrays.asList((Object[]) collection));
    } else if (collection instanceof Iterable) {
      ((Iterable<?>) collection).forEach(elements::add);
    } else {
      Object iterator = call(collection, "iterator");
      while ((Boolean) call(iterator, "hasNext")) {
        elements.add(call(iterator, "next"));
      }
    }
    return elements;
  }

  /** What a Scala Option holds, or null. */
  public static Object orNull(Object option) {
    return (Boolean) call(option, "isDefined") ? call(option, "get") : null;
  }

  public static boolean isA(Object value, String className) {
    Class<?> type = value == null ? null : value.getClass();
    while (type != null && !type.getName().equals(className)) {
      type = type.getSuperclass();
    }
    return type != null;
  }

  /** Throws a checked exception unchanged, so that a job sees what Spark threw. */
  @SuppressWarnings("unchecked")
  public static <T extends Throwable> RuntimeException rethrow(Throwable thrown) throws T {
    throw (T) thrown;
  }

  private static Object invoke(Executable member, Object target, Object[] args) {
    try {
      member.setAccessible(true);
      return member instanceof Method
          ? ((Method) member).invoke(target, args)
          : ((Constructor<?>) member).newInstance(args);
    } catch (InvocationTargetException e) {
      throw rethrow(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new Mismatch(member.toString(), e);
    }
  }

  private static Field field(Object target, String name) {
    for (Class<?> owner = classOf(target); owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        // Scala prefixes a private field with its owner's name when an inner class uses it.
        if (field.getName().equals(name) || field.getName().endsWith("$$" + name)) {
          field.setAccessible(true);
          return field;
        }
      }
    }
    throw new Mismatch(classOf(target).getName() + "." + name, null);
  }

  private static Class<?> classOf(Object target) {
    return target instanceof Class ? (Class<?>) target : target.getClass();
  }

  private static boolean accepts(Executable member, Object[] args) {
    if (member.getParameterCount() != args.length) {
      return false;
    }
    Class<?>[] types = member.getParameterTypes();
    for (int i = 0; i < args.length; i++) {
      Class<?> boxed =
          types[i].isPrimitive() ? MethodType.methodType(types[i]).wrap().returnType() : types[i];
      if (args[i] == null ? types[i].isPrimitive() : !boxed.isInstance(args[i])) {
        return false;
      }
    }
    return true;
  }
}
