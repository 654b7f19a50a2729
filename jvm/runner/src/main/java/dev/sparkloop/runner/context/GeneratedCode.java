package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;

import dev.sparkloop.runner.agent.Hooks;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * Keeps the classes that Spark SQL generates from one run to the next, already compiled by the JIT.
 * Spark's own cache cannot, as each run has a new class loader. Of code that uses a class of the
 * job, only the bytes are kept.
 */
public final class GeneratedCode {
  static final String GENERATOR = "org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator";
  private static final int MAX_CLASSES = 500;

  /** By source. Each gives Spark's result for a loader, or null if it does not fit that one. */
  private final Map<Object, Function<ClassLoader, Object>> compiled =
      Collections.synchronizedMap(
          new LinkedHashMap<Object, Function<ClassLoader, Object>>(16, 0.75f, true) {
            private static final long serialVersionUID = 1;

            @Override
            protected boolean removeEldestEntry(
                Map.Entry<Object, Function<ClassLoader, Object>> eldest) {
              return size() > MAX_CLASSES;
            }
          });

  public void addTo(Hooks hooks) {
    // Scala gives the private method the longer name in some versions.
    for (String name : new String[] {"doCompile", GENERATOR.replace('.', '$') + "$$doCompile"}) {
      hooks.intercept(GENERATOR + "$", name + "(", call -> compile(call[0], name, call[1]));
    }
  }

  private Object compile(Object generator, String method, Object code) {
    Thread thread = Thread.currentThread();
    ClassLoader loader = thread.getContextClassLoader();
    if (loader == null || loader instanceof Witness) {
      return null;
    }
    Object source = call(code, "body");
    Object kept = compiled.getOrDefault(source, any -> null).apply(loader);
    if (kept != null) {
      return kept;
    }
    Witness witness = new Witness(loader);
    thread.setContextClassLoader(witness);
    Object result;
    try {
      result = call(generator, method, code);
    } finally {
      thread.setContextClassLoader(loader);
    }
    if (witness.jobClasses.isEmpty()) {
      witness.delegate = ClassLoader.getSystemClassLoader();
      compiled.put(source, any -> result);
    } else {
      compiled.put(source, GeneratedBytes.of(result, witness.jobClasses));
    }
    return result;
  }

  /** Sees each class that the compiler asks for, and can then let go of the job's loader. */
  private static final class Witness extends ClassLoader {
    final Set<Class<?>> jobClasses = ConcurrentHashMap.newKeySet();
    volatile ClassLoader delegate;

    Witness(ClassLoader delegate) {
      this.delegate = delegate;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      Class<?> type = delegate.loadClass(name);
      ClassLoader owner = ClassLoader.getSystemClassLoader();
      while (owner != null && owner != type.getClassLoader()) {
        owner = owner.getParent();
      }
      if (owner != type.getClassLoader()) {
        jobClasses.add(type);
      }
      return type;
    }
  }
}
