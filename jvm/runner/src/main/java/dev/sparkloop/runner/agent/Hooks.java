package dev.sparkloop.runner.agent;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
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

  Hooks(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  /**
   * The handler gets the receiver, null for a constructor, and then the arguments. Any answer but
   * null is returned in place of running the method. The signature may stop after the name's "(".
   */
  public Hooks intercept(String className, String signature, Function<Object[], Object> handler) {
    points.add(new HookPoint(className.replace('.', '/'), signature, HANDLERS.size()));
    HANDLERS.add(handler);
    return this;
  }

  public Hooks before(String className, String signature, Consumer<Object[]> handler) {
    return intercept(
        className,
        signature,
        call -> {
          handler.accept(call);
          return null;
        });
  }

  public void install() {
    List<Class<?>> loaded = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      if (!pointsIn(type.getName().replace('.', '/')).isEmpty()) {
        loaded.add(type);
      }
    }
    instrumentation.addTransformer(this, true);
    try {
      if (!loaded.isEmpty()) {
        instrumentation.retransformClasses(loaded.toArray(new Class<?>[0]));
      }
    } catch (UnmodifiableClassException e) {
      throw new IllegalStateException("This JVM does not let its classes be instrumented.", e);
    }
  }

  @Override
  public byte[] transform(
      ClassLoader loader, String name, Class<?> previous, ProtectionDomain domain, byte[] bytes) {
    // A plain loop, because this runs for every class, among them those that lambdas need.
    for (HookPoint point : points) {
      if (point.owner.equals(name) && (loader == null || loader == Hooks.class.getClassLoader())) {
        return HookWriter.rewrite(bytes, pointsIn(name));
      }
    }
    return null;
  }

  private List<HookPoint> pointsIn(String owner) {
    return points.stream().filter(point -> point.owner.equals(owner)).collect(Collectors.toList());
  }
}
