package dev.sparkloop.runner.agent;

import static java.util.Collections.emptyMap;
import static java.util.Collections.emptySet;
import static java.util.Collections.singleton;
import static java.util.Collections.singletonMap;

import dev.sparkloop.common.OwnClasses;
import dev.sparkloop.common.Reflect;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Member;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Reaches into the JDK without --add-opens. That flag would open a package to tests too, and one
 * that fails under its build tool for lack of the flag would pass. So packages are opened to a
 * class loader that has only this class.
 */
public final class PrivateAccess implements Consumer<AccessibleObject> {
  private final Instrumentation instrumentation;

  public PrivateAccess(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  @SuppressWarnings("unchecked")
  static Consumer<AccessibleObject> inOwnLoader(Instrumentation instrumentation) {
    try {
      URL[] jar = {OwnClasses.location().toURI().toURL()};
      Class<?> copy = new URLClassLoader(jar, null).loadClass(PrivateAccess.class.getName());
      return (Consumer<AccessibleObject>) Reflect.create(copy, instrumentation);
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException("The runner's jar cannot be read.", e);
    }
  }

  @Override
  public void accept(AccessibleObject member) {
    try {
      member.setAccessible(true);
    } catch (RuntimeException notYetOpen) {
      open(((Member) member).getDeclaringClass());
      member.setAccessible(true);
    }
  }

  /** Modules are reached by name, because this is compiled for Java 8. */
  private void open(Class<?> owner) {
    try {
      Object module = Class.class.getMethod("getModule").invoke(owner);
      Object own = Class.class.getMethod("getModule").invoke(getClass());
      Map<String, Set<Object>> opens = singletonMap(owner.getPackage().getName(), singleton(own));
      Instrumentation.class
          .getMethod(
              "redefineModule",
              module.getClass(),
              Set.class,
              Map.class,
              Map.class,
              Set.class,
              Map.class)
          .invoke(instrumentation, module, emptySet(), emptyMap(), opens, emptySet(), emptyMap());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(owner + " cannot be opened.", e);
    }
  }
}
