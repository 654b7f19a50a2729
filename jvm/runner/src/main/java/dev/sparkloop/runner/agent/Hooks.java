package dev.sparkloop.runner.agent;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Runs our code at the start of chosen methods of the JDK and of Spark. */
public final class Hooks implements ClassFileTransformer {
  /** Rewritten methods find their hook here, by its index. */
  public static final List<Function<Object[], Object>> HANDLERS = new CopyOnWriteArrayList<>();

  private final Instrumentation instrumentation;
  private final List<HookPoint> points = new ArrayList<>();
  private final Set<String> owners = new HashSet<>();

  Hooks(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  /**
   * The handler gets the receiver, null for a constructor or a static method, and then the
   * arguments. The signature may stop after the name's "(".
   */
  public Hooks before(String className, String signature, Consumer<Object[]> handler) {
    return add(
        className,
        signature,
        false,
        call -> {
          handler.accept(call);
          return null;
        });
  }

  /**
   * As {@link #before}, but any answer other than null is returned in place of running the method.
   */
  public Hooks intercept(String className, String signature, Function<Object[], Object> handler) {
    return add(className, signature, true, handler);
  }

  private Hooks add(
      String className, String signature, boolean mayReplace, Function<Object[], Object> handler) {
    points.add(new HookPoint(className.replace('.', '/'), signature, HANDLERS.size(), mayReplace));
    HANDLERS.add(handler);
    return this;
  }

  /**
   * Rewrites every hooked class now, and then stops listening. A JVM that has a listener reads each
   * class from its jar although it is in the class archive, and can crash on that.
   */
  public void install() {
    points.forEach(point -> owners.add(point.owner));
    List<Class<?>> loaded = new ArrayList<>();
    for (String owner : owners) {
      try {
        loaded.add(Class.forName(owner.replace('/', '.'), false, Hooks.class.getClassLoader()));
      } catch (ClassNotFoundException | NoClassDefFoundError absent) {
        // This Spark or JDK has no such class.
      }
    }
    instrumentation.addTransformer(this, true);
    try {
      instrumentation.retransformClasses(loaded.toArray(new Class<?>[0]));
    } catch (UnmodifiableClassException e) {
      throw new IllegalStateException("This JVM does not let its classes be instrumented.", e);
    } finally {
      instrumentation.removeTransformer(this);
    }
  }

  @Override
  public byte[] transform(
      ClassLoader loader, String name, Class<?> previous, ProtectionDomain domain, byte[] bytes) {
    boolean isHooked =
        owners.contains(name) && (loader == null || loader == Hooks.class.getClassLoader());
    return isHooked ? HookWriter.rewrite(bytes, pointsIn(name)) : null;
  }

  private List<HookPoint> pointsIn(String owner) {
    return points.stream().filter(point -> point.owner.equals(owner)).collect(Collectors.toList());
  }
}
