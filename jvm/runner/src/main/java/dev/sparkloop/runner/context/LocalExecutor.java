package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.create;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.rethrow;
import static dev.sparkloop.common.Reflect.set;

import dev.sparkloop.common.Reflect;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.util.List;
import java.util.Map;

/** The executor inside a local context, on Spark 3.5 and later. */
final class LocalExecutor extends Executors {
  private final Object executor;
  private final Object defaultState;

  LocalExecutor(Object context) {
    super(context);
    this.executor = get(localEndpoint(context), "executor");
    this.defaultState = call(executor, "defaultSessionState");
  }

  /**
   * Gives tasks the loader that a new executor would build: the jars, under the driver's loader. So
   * the driver and its tasks share static fields, as they do under spark-submit with a local
   * master.
   */
  @Override
  void loadClassesFrom(ClassLoader driverLoader, List<String> jars) {
    URL[] urls = jars.stream().map(LocalExecutor::toUrl).toArray(URL[]::new);
    Object loader = create(call(defaultState, "urlClassLoader").getClass(), urls, driverLoader);
    set(defaultState, "urlClassLoader", loader);
    set(defaultState, "replClassLoader", loader);
    // Each SparkSession's own loader is a child of the one just replaced.
    call(call(executor, "isolatedSessionCache"), "invalidateAll");
    setSerializersLoader((ClassLoader) loader);
  }

  @Override
  void forgetFetchedFiles() {
    for (String fetched : new String[] {"currentFiles", "currentJars", "currentArchives"}) {
      call(call(defaultState, fetched), "clear");
    }
  }

  private static Object localEndpoint(Object context) {
    Object dispatcher = get(follow(context, "env", "rpcEnv"), "dispatcher");
    for (Object endpoint : ((Map<?, ?>) get(dispatcher, "endpointRefs")).keySet()) {
      if (Reflect.isA(endpoint, "org.apache.spark.scheduler.local.LocalEndpoint")) {
        return endpoint;
      }
    }
    throw new Reflect.Mismatch("LocalEndpoint", null);
  }

  static URI toUri(String path) {
    return (URI) call(module("org.apache.spark.util.Utils"), "resolveURI", path);
  }

  private static URL toUrl(String path) {
    try {
      return toUri(path).toURL();
    } catch (MalformedURLException e) {
      throw rethrow(e);
    }
  }
}
