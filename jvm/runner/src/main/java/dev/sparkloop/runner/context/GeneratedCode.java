package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;

import dev.sparkloop.runner.agent.Hooks;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Keeps the classes that Spark SQL generates from one run to the next, already compiled by the JIT.
 * Spark's own cache cannot, as each run has a new class loader. Code that uses any class of the job
 * is never kept.
 */
public final class GeneratedCode {
  static final String GENERATOR = "org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator";
  private static final int MAX_CLASSES = 500;

  private final Map<Object, Object> compiled =
      Collections.synchronizedMap(
          new LinkedHashMap<Object, Object>(16, 0.75f, true) {
            private static final long serialVersionUID = 1;

            @Override
            protected boolean removeEldestEntry(Map.Entry<Object, Object> eldest) {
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
    Object result = compiled.get(source);
    if (result != null) {
      return result;
    }
    Witness witness = new Witness(loader);
    thread.setContextClassLoader(witness);
    try {
      result = call(generator, method, code);
    } finally {
      thread.setContextClassLoader(loader);
    }
    if (!witness.sawJobClass) {
      witness.delegate = ClassLoader.getSystemClassLoader();
      compiled.put(source, result);
    }
    return result;
  }

  /** Sees each class that the compiler asks for, and can then let go of the job's loader. */
  private static final class Witness extends ClassLoader {
    volatile ClassLoader delegate;
    volatile boolean sawJobClass;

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
      sawJobClass |= owner != type.getClassLoader();
      return type;
    }
  }
}
