package dev.sparkloop.runner.session;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.runner.agent.Agent;
import dev.sparkloop.runner.libraries.Libraries;
import dev.sparkloop.runner.libraries.TestLoader;
import dev.sparkloop.runner.reset.Hive;
import dev.sparkloop.runner.tests.TestRequest;
import dev.sparkloop.runner.tests.Tests;
import dev.sparkloop.runner.tests.WarmJvm;
import dev.sparkloop.wire.Channel;
import java.net.URLClassLoader;
import java.util.HashSet;
import java.util.function.Consumer;

/** The tests that a build tool would run in one JVM. */
final class TestRun extends JobRun implements WarmJvm {
  private final TestRequest request;
  private final Channel channel;
  private volatile TestLoader loader;

  TestRun(JsonObject command, Channel channel) {
    super(command);
    request = new TestRequest(command.getObject("tests"));
    this.channel = channel;
  }

  @Override
  void start(Libraries libraries, Consumer<ClassLoader> onLoader) {
    loader = libraries.newTestLoader(request.folders, new HashSet<>(request.projectClasses));
    Thread main =
        new Thread(
            () -> {
              try {
                passOnToPooledThreads(loader);
                Hive.findSiteFiles(loader);
                onLoader.accept(loader);
                System.setProperty("java.class.path", request.classPath);
                Tests.runInWarmJvm(request, channel, this);
              } finally {
                // A build tool ends its JVM after the last test, whatever threads are left.
                exitCode.complete(0);
              }
            },
            "main");
    main.setContextClassLoader(loader);
    startMain(main);
  }

  /** A framework takes an interrupt for a failed test, and would go on with the next. */
  @Override
  public void beforeTest() {
    if (isStopping) {
      exit(1);
    }
  }

  @Override
  public boolean hasSplitClasses() {
    return loader.hasSplitClasses(Agent.loadedClasses());
  }

  @Override
  URLClassLoader[] loaders() {
    return new URLClassLoader[] {loader};
  }

  @Override
  boolean hasDefined(String className) {
    return loader != null && loader.hasDefined(className);
  }

  @Override
  boolean isUsersOwn(String className) {
    return loader != null && loader.isProjectClass(className);
  }
}
