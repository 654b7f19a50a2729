package dev.sparkloop.runner.agent;

import dev.sparkloop.common.internals.JvmReuse;
import dev.sparkloop.common.reflect.Hook;
import dev.sparkloop.runner.agent.HookPoint.Power;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Runs our code at the start of chosen methods. A handler gets the receiver, which is null for a
 * constructor or a static method, and then the arguments. A hook that matches no method turns its
 * feature off.
 */
public final class Hooks implements ClassFileTransformer {
  /** Rewritten methods find their hook here, by its index. */
  public static final List<Function<Object[], Object>> HANDLERS = new CopyOnWriteArrayList<>();

  private final Instrumentation instrumentation;
  private final Map<String, List<HookPoint>> pointsByClass = new HashMap<>();
  private final Set<HookPoint> written = ConcurrentHashMap.newKeySet();

  Hooks(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  /** Hooks a declared method. The handler runs only while the method's feature is on. */
  public Hooks before(Hook hook, Consumer<Object[]> handler) {
    return add(hook, Power.WATCH, returningNull(handler));
  }

  /**
   * As {@link #before}, but a result other than null is returned in place of running the method.
   */
  public Hooks intercept(Hook hook, Function<Object[], Object> handler) {
    return add(hook, Power.REPLACE_RESULT, handler);
  }

  /**
   * Hooks methods of the JDK, or of a library that may be absent, on behalf of {@link JvmReuse}.
   * The signature is the start of a method's name and descriptor, such as "exit(I)" or "load0(".
   */
  public Hooks before(String className, String signature, Consumer<Object[]> handler) {
    return add(className, signature, Power.WATCH, returningNull(handler));
  }

  public Hooks intercept(String className, String signature, Function<Object[], Object> handler) {
    return add(className, signature, Power.REPLACE_RESULT, handler);
  }

  /** As {@link #before}, but the handler may put other arguments into the array that it gets. */
  public Hooks changeArguments(String className, String signature, Consumer<Object[]> handler) {
    return add(className, signature, Power.REPLACE_ARGUMENTS, returningNull(handler));
  }

  /**
   * Rewrites every hooked class now, and then stops listening. A JVM that has a listener reads each
   * class from its jar although it is in the class archive, and can crash on that.
   */
  public void install() {
    List<Class<?>> loaded = new ArrayList<>();
    for (String className : pointsByClass.keySet()) {
      try {
        loaded.add(Class.forName(className, false, Hooks.class.getClassLoader()));
      } catch (ClassNotFoundException | NoClassDefFoundError unusable) {
        // No job can call a class that cannot be loaded, so its hooks miss nothing.
      }
    }
    instrumentation.addTransformer(this, true);
    try {
      instrumentation.retransformClasses(loaded.toArray(new Class<?>[0]));
    } catch (UnmodifiableClassException e) {
      throw new IllegalStateException("This JVM does not let its classes be instrumented.", e);
    } finally {
      if (!mayBeRewrittenAgain()) {
        instrumentation.removeTransformer(this);
      }
    }
    for (Class<?> type : loaded) {
      for (HookPoint point : pointsByClass.get(type.getName())) {
        if (!written.contains(point)) {
          point.onMiss.run();
        }
      }
    }
  }

  /**
   * Mockito rewrites a class that it mocks, starting from the original bytes, which would lose our
   * hooks. The service gives a JVM with Mockito's agent no class archive.
   */
  private static boolean mayBeRewrittenAgain() {
    return Agent.isForTests()
        && ClassLoader.getSystemResource("net/bytebuddy/agent/ByteBuddyAgent.class") != null;
  }

  /** The JVM ignores what a transformer throws, so only a finished rewrite counts as written. */
  @Override
  public byte[] transform(
      ClassLoader loader, String name, Class<?> previous, ProtectionDomain domain, byte[] bytes) {
    List<HookPoint> points = previous == null ? null : pointsByClass.get(previous.getName());
    if (points == null) {
      return null;
    }
    Set<HookPoint> matched = new HashSet<>();
    byte[] rewritten = HookWriter.rewrite(bytes, points, matched);
    written.addAll(matched);
    return rewritten;
  }

  private Hooks add(Hook hook, Power power, Function<Object[], Object> handler) {
    if (!hook.isExpected()) {
      return this;
    }
    if (hook.className() == null) {
      hook.reportMissing();
      return this;
    }
    return add(
        new HookPoint(hook.className(), hook::matches, HANDLERS.size(), power, hook::reportMissing),
        call -> hook.feature().isOn() ? handler.apply(call) : null);
  }

  private Hooks add(
      String className, String signature, Power power, Function<Object[], Object> handler) {
    return add(
        new HookPoint(
            className,
            (name, descriptor) -> (name + descriptor).startsWith(signature),
            HANDLERS.size(),
            power,
            () ->
                JvmReuse.FEATURE.turnOff(
                    className + " has no method " + signature.split("\\(")[0])),
        handler);
  }

  private Hooks add(HookPoint point, Function<Object[], Object> handler) {
    pointsByClass.computeIfAbsent(point.className, name -> new ArrayList<>()).add(point);
    HANDLERS.add(handler);
    return this;
  }

  private static Function<Object[], Object> returningNull(Consumer<Object[]> handler) {
    return call -> {
      handler.accept(call);
      return null;
    };
  }
}
