package dev.sparkloop.launcher.rewrite;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.isA;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.orNull;

import dev.sparkloop.common.Reflect;
import java.io.File;
import java.io.PrintStream;
import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Collections;
import java.util.stream.IntStream;

/**
 * What rewritten code calls. Each job's loader defines its own copy of this class, so these static
 * fields belong to one run. It travels to executors too, and so has no nested classes.
 */
public final class Calls {
  public static volatile Host host = new Host();

  /** A driver clears this until the run ends. Nobody tells an executor, so it always asks. */
  public static volatile boolean isEnding = true;

  static {
    freeSerializers();
  }

  private Calls() {}

  /**
   * Spark ties the serializers of broadcasts and stored blocks to a loader that never has a job's
   * classes. With none set they use the task's own, which also finds all that the other would.
   */
  private static void freeSerializers() {
    Object env = call(module("org.apache.spark.SparkEnv"), "get");
    Object forBlocks = Reflect.get(call(env, "serializerManager"), "kryoSerializer");
    for (Object serializer : new Object[] {call(env, "serializer"), forBlocks}) {
      Reflect.set(serializer, "defaultClassLoader", module("scala.None"));
      if (isA(serializer, "org.apache.spark.serializer.KryoSerializer")) {
        // A pooled Kryo remembers classes by their names.
        Reflect.set(serializer, "usePool", false);
      }
    }
  }

  public static void enter() {
    check();
    host.enter();
  }

  public static void check() {
    if (isEnding) {
      host.check();
    }
  }

  public static void exit(int code) {
    host.exit(code, true);
  }

  public static void halt(int code) {
    host.exit(code, false);
  }

  public static Object[] beforeInvoke(Object[] args, Method method) {
    Class<?> owner = method.getDeclaringClass();
    if ((owner == System.class || owner == Runtime.class)
        && method.getName().matches("exit|halt")) {
      host.exit(((Number) args[0]).intValue(), method.getName().equals("exit"));
    }
    return args;
  }

  /** A class only deserializes the method references that it was compiled with. */
  public static SerializedLambda asCompiled(SerializedLambda lambda, Class<?> capturing) {
    if (!lambda.getImplClass().equals(Calls.class.getName().replace('.', '/'))) {
      return lambda;
    }
    return new SerializedLambda(
        capturing,
        lambda.getFunctionalInterfaceClass(),
        lambda.getFunctionalInterfaceMethodName(),
        lambda.getFunctionalInterfaceMethodSignature(),
        MethodHandleInfo.REF_invokeStatic,
        "java/lang/System",
        "exit",
        "(I)V",
        lambda.getInstantiatedMethodType(),
        IntStream.range(0, lambda.getCapturedArgCount())
            .mapToObj(lambda::getCapturedArg)
            .toArray());
  }

  public static void close(Object resource) throws Exception {
    if (isA(resource, "org.apache.spark.sql.SparkSession")
        || isA(resource, "org.apache.spark.SparkContext")
        || isA(resource, "org.apache.spark.api.java.JavaSparkContext")) {
      host.stopSpark();
    } else {
      ((AutoCloseable) resource).close();
    }
  }

  /** What scala.util.Using closes its resources with. */
  public static Object releasable() {
    Class<?> type = Reflect.type("scala.util.Using$Releasable");
    return Proxy.newProxyInstance(
        type.getClassLoader(),
        new Class<?>[] {type},
        (proxy, method, args) -> {
          if (method.getDeclaringClass() == Object.class) {
            return method.invoke(type, args);
          }
          close(args[0]);
          return null;
        });
  }

  public static Object sharedContext(Object conf) {
    return call(module("org.apache.spark.SparkContext"), "getOrCreate", conf);
  }

  /** Spark keeps a run's files in a folder of their own, where SparkFiles does not always look. */
  public static String sparkFile(String name) {
    Object task = call(module("org.apache.spark.TaskContext"), "get");
    Object source =
        task != null ? task : orNull(call(module("org.apache.spark.SparkContext"), "getActive"));
    String run = (String) call(source, "getLocalProperty", Host.RUN_PROPERTY);
    String root = (String) call(module("org.apache.spark.SparkFiles"), "getRootDirectory");
    File own = new File(root, run + File.separator + name);
    return (own.exists() ? own : new File(root, name)).getAbsolutePath();
  }

  public static PrintStream out() {
    return host.out;
  }

  public static PrintStream err() {
    return host.err;
  }

  public static void setOut(PrintStream stream) {
    host.out = stream;
  }

  public static void setErr(PrintStream stream) {
    host.err = stream;
  }

  public static void printStackTrace(Object thrown) {
    if (thrown instanceof Throwable) {
      ((Throwable) thrown).printStackTrace(host.err);
    } else {
      call(thrown, "printStackTrace");
    }
  }

  public static void addShutdownHook(Runtime runtime, Thread hook) {
    host.addShutdownHook(hook);
  }

  public static boolean removeShutdownHook(Runtime runtime, Thread hook) {
    return host.removeShutdownHook(hook);
  }

  /** Scala's library has given the hook to the JVM on the job's behalf. */
  public static void takeShutdownHook(Object hook) {
    Runtime.getRuntime().removeShutdownHook((Thread) hook);
    host.addShutdownHook((Thread) hook);
  }

  /** DriverManager only shows a caller the drivers that its own loader can see. */
  public static void forgetDrivers() throws SQLException {
    for (Driver driver : Collections.list(DriverManager.getDrivers())) {
      boolean isWrapper = driver.getClass().getName().endsWith(".jdbc.DriverWrapper");
      Object own = isWrapper ? call(driver, "wrapped") : driver;
      if (own.getClass().getClassLoader() == Calls.class.getClassLoader()) {
        DriverManager.deregisterDriver(driver);
        if (isWrapper) {
          Object registry =
              module("org.apache.spark.sql.execution.datasources.jdbc.DriverRegistry");
          synchronized (registry) {
            call(Reflect.get(registry, "wrapperMap"), "remove", own.getClass().getName());
          }
        }
      }
    }
  }

  public static void madePool(Object pool) {
    host.madePool(pool);
  }

  public static void changingDefaults() {
    host.changingDefaults();
  }
}
