package dev.sparkloop.common;

import static java.util.Collections.emptyList;

import dev.sparkloop.common.reflect.LoadableMethods;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Calls by name, for the public API of a library that we do not compile against, such as Scala's.
 * Spark is reached through the declarations in {@code dev.sparkloop.common.internals} instead.
 *
 * <p>Where a target is a {@link Class}, its static members are meant. What the called code throws
 * is passed on as it is.
 */
public final class Reflect {
  /**
   * Each class's methods by name, since the JDK copies all of them whenever it is asked. Only the
   * JDK's own types are held, so that Spark's classes keep none of our loaders alive: each is a
   * Method, or else a MethodHandle from {@link LoadableMethods}.
   */
  private static final ClassValue<Map<String, ? extends List<?>>> METHODS = new MethodsByName();

  private static final class MethodsByName extends ClassValue<Map<String, ? extends List<?>>> {
    @Override
    protected Map<String, ? extends List<?>> computeValue(Class<?> type) {
      List<Method> methods = new ArrayList<>();
      try {
        for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
          methods.addAll(Arrays.asList(owner.getDeclaredMethods()));
        }
        // Default methods of interfaces, which is what Scala traits become.
        Arrays.stream(type.getMethods()).filter(Method::isDefault).forEach(methods::add);
      } catch (NoClassDefFoundError inASignature) {
        return LoadableMethods.of(type);
      }
      return methods.stream()
          .collect(Collectors.groupingBy(method -> sourceName(method.getName())));
    }
  }

  private static volatile Consumer<AccessibleObject> opener;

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
    // This call loads a class that is in the class archive, so that alone does not tell.
    Object type = call(ClassLoader.getSystemClassLoader(), "findLoadedClass", name);
    return type != null && UnsafeAccess.isInitialized((Class<?>) type);
  }

  /** The instance of a Scala {@code object}. */
  public static Object module(String name) {
    return get(type(name + "$"), "MODULE$");
  }

  public static Object call(Object target, String name, Object... args) {
    Supplier<Object> call = findCall(target, name, args);
    if (call == null) {
      throw new Mismatch(classOf(target).getName() + "." + name + "()", null);
    }
    return call.get();
  }

  /** Whether the target has a method or a field of this name. */
  public static boolean has(Object target, String name) {
    return METHODS.get(classOf(target)).containsKey(name) || findField(target, name) != null;
  }

  /** A call of the target's method that has this name and takes these arguments, or null. */
  public static Supplier<Object> findCall(Object target, String name, Object... args) {
    List<?> named = METHODS.get(classOf(target)).get(sourceName(name));
    for (Object found : named == null ? emptyList() : named) {
      if (found instanceof Method) {
        if (accepts(((Method) found).getParameterTypes(), args)) {
          return () -> invoke((Method) found, target, args);
        }
      } else {
        MethodHandle handle = (MethodHandle) found;
        if (accepts(handle.type().dropParameterTypes(0, 1).parameterArray(), args)) {
          return () -> invoke(handle.bindTo(target), args);
        }
      }
    }
    return null;
  }

  /**
   * A member's name as its source has it. When another class uses a private member, scalac puts the
   * owner's name in front, as in "org$apache$spark$SparkContext$$createTaskScheduler".
   */
  public static String sourceName(String compiledName) {
    int prefixEnd = compiledName.startsWith("$") ? -1 : compiledName.lastIndexOf("$$");
    return prefixEnd < 0 ? compiledName : compiledName.substring(prefixEnd + 2);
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
    Constructor<?> constructor = findConstructor(type, args);
    if (constructor == null) {
      throw new Mismatch("new " + type.getName() + "()", null);
    }
    return invoke(constructor, null, args);
  }

  /** The constructor that takes these arguments, or null. */
  public static Constructor<?> findConstructor(Class<?> type, Object... args) {
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (accepts(constructor.getParameterTypes(), args)) {
        return constructor;
      }
    }
    return null;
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

  public static Object invoke(Executable member, Object target, Object[] args) {
    try {
      makeAccessible(member);
      return member instanceof Method
          ? ((Method) member).invoke(target, args)
          : ((Constructor<?>) member).newInstance(args);
    } catch (InvocationTargetException e) {
      throw rethrow(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new Mismatch(member.toString(), e);
    }
  }

  private static Object invoke(MethodHandle handle, Object[] args) {
    try {
      return handle.invokeWithArguments(args);
    } catch (Throwable thrown) {
      throw rethrow(thrown);
    }
  }

  private static Field field(Object target, String name) {
    Field field = findField(target, name);
    if (field == null) {
      throw new Mismatch(classOf(target).getName() + "." + name, null);
    }
    makeAccessible(field);
    return field;
  }

  /** Sets what makes a member accessible whose package is not open to the class path. */
  public static void openWith(Consumer<AccessibleObject> given) {
    opener = given;
  }

  private static void makeAccessible(AccessibleObject member) {
    if (member.isAccessible()) {
      return;
    }
    try {
      member.setAccessible(true);
    } catch (RuntimeException notOpen) {
      if (opener == null) {
        throw notOpen;
      }
      opener.accept(member);
    }
  }

  /** The target's field of this name, which may be private or inherited, or null. */
  public static Field findField(Object target, String name) {
    for (Class<?> owner = classOf(target); owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (field.getName().equals(name) || sourceName(field.getName()).equals(name)) {
          return field;
        }
      }
    }
    return null;
  }

  private static Class<?> classOf(Object target) {
    return target instanceof Class ? (Class<?>) target : target.getClass();
  }

  private static boolean accepts(Class<?>[] types, Object[] args) {
    if (types.length != args.length) {
      return false;
    }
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
