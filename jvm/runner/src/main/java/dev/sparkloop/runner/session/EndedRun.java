package dev.sparkloop.runner.session;

import dev.sparkloop.common.Reflect;
import dev.sparkloop.runner.data.DataQuery;
import dev.sparkloop.runner.data.Steps;
import dev.sparkloop.runner.libraries.Jar;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.TimeZone;

/** What is kept of a session's last run until the next, so that its data can be looked at. */
final class EndedRun {
  final JobRun run;
  final Steps steps;
  final Object session;

  private final Properties properties = (Properties) System.getProperties().clone();
  private final TimeZone timeZone = TimeZone.getDefault();
  private final Locale locale = Locale.getDefault();
  private final List<Object> jars;

  /** Make this before the JVM is reset. The steps and the SparkSession may be null. */
  EndedRun(JobRun run, Steps steps, Object session) {
    this.run = run;
    this.steps = steps;
    this.session = session;
    jars = jarsAsTheyAre();
  }

  /** Puts back the JVM's defaults as the run left them, and opens its jars again. */
  ClassLoader resume() {
    if (!jars.equals(jarsAsTheyAre())) {
      throw new DataQuery.Refusal("rebuilt");
    }
    System.setProperties((Properties) properties.clone());
    TimeZone.setDefault(timeZone);
    Locale.setDefault(locale);
    // Leaving them open instead would keep Windows from replacing the jars.
    run.closeLoaders();
    for (URLClassLoader loader : run.loaders()) {
      if (loader != null) {
        Reflect.set(loader, "ucp", Reflect.get(new URLClassLoader(loader.getURLs()), "ucp"));
      }
    }
    return run.loaders()[0];
  }

  private List<Object> jarsAsTheyAre() {
    List<Object> versions = new ArrayList<>();
    URLClassLoader loader = run.loaders()[0];
    for (URL url : loader == null ? new URL[0] : loader.getURLs()) {
      versions.add(Jar.versionAt(url));
    }
    return versions;
  }
}
