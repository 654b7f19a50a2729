package dev.sparkloop.compiler;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.wire.Channel;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** One module: its files as last read, and the jar made from them. */
final class Module implements Closeable {
  private final Settings settings;
  private final Consumer<String> progress;
  private final Map<String, Source> sources = new TreeMap<>();
  private final Map<String, Content> resources = new HashMap<>();
  private final SortedMap<String, Content> entries = new TreeMap<>(Jars.ORDER);
  private Map<String, Content> upstreamEntries = new HashMap<>();
  private IncrementalCompiler compiler;
  private boolean compilesScala;

  Module(Settings settings, Consumer<String> progress) {
    this.settings = settings;
    this.progress = progress;
  }

  /** The request lists what may have changed since the last one, whether or not that succeeded. */
  JsonObject build(JsonObject request, List<Module> upstream) throws IOException {
    readSources(request.getObject("sources"));
    readResources(request.getObject("resources"));
    upstreamEntries = new HashMap<>();
    upstream.forEach(module -> module.entries.forEach(upstreamEntries::putIfAbsent));

    Compilation compilation = compiler().compile(sources, upstreamEntries);
    JsonObject response = Channel.event(compilation.failed() ? "failed" : "compiled");
    JsonArray problems = new JsonArray();
    compilation.problems.forEach(problem -> problems.add(problem.toJson()));
    response.put("problems", problems);
    if (!compilation.failed()) {
      entries.keySet().removeIf(name -> !compilation.files.containsKey(name));
      entries.putAll(resources);
      entries.putAll(compilation.files);
      entries.putAll(settings.metadata);
      response.put("jar", Jars.write(entries, settings.jarFolder, settings.jarName).toString());
    }
    return response;
  }

  /**
   * Compiles unsaved text in place of sources, so that a save of the same bytes has nothing left to
   * compile. No jar is written, and other modules do not see the classes. The next build must list
   * these sources as changed.
   */
  void precompile(JsonObject texts) throws IOException {
    // Scala 3 runs a macro in the module that defines it, and unsaved text must never run.
    if (compilesScala && settings.scala.getString("version").startsWith("3.")) {
      return;
    }
    for (String path : texts.keySet()) {
      putSource(path, texts.getString(path).getBytes(encodingOf(path)));
    }
    compiler().compile(sources, upstreamEntries);
  }

  /** A parent pom often gives the Scala plugin to modules that have only Java. */
  private IncrementalCompiler compiler() throws IOException {
    boolean hasScala = !sources.values().stream().allMatch(Source::isJava);
    if (compiler == null || hasScala != compilesScala) {
      close();
      Folders.empty(settings.scratch);
      compiler =
          hasScala ? new IncrementalScala(settings, progress) : new IncrementalJava(settings);
      compilesScala = hasScala;
    }
    return compiler;
  }

  private void readSources(JsonObject changes) throws IOException {
    for (String path : changes.keySet()) {
      byte[] bytes = read(changes.getString(path));
      if (bytes == null) {
        sources.remove(path);
      } else {
        putSource(path, bytes);
      }
    }
  }

  private void putSource(String path, byte[] bytes) {
    Source known = sources.get(path);
    if (known == null || !Arrays.equals(known.bytes, bytes)) {
      sources.put(path, new Source(path, bytes, encodingOf(path)));
    }
  }

  private Charset encodingOf(String path) {
    if (!path.endsWith(".scala")) {
      return settings.encoding;
    }
    if (settings.scala == null) {
      throw new Unsupported(settings.whyNoScala);
    }
    return Settings.charset(settings.scala);
  }

  private void readResources(JsonObject changes) throws IOException {
    for (String name : changes.keySet()) {
      byte[] bytes = read(changes.getString(name));
      if (bytes == null) {
        resources.remove(name);
      } else if (!resources.containsKey(name) || !Arrays.equals(resources.get(name).bytes, bytes)) {
        resources.put(name, new Content(bytes));
      }
    }
  }

  /** Null for a file that is gone, be it before or after the service listed it. */
  private static byte[] read(String file) throws IOException {
    if (file == null) {
      return null;
    }
    Path path = Paths.get(file);
    try {
      return Files.readAllBytes(path);
    } catch (NoSuchFileException gone) {
      return null;
    }
  }

  @Override
  public void close() throws IOException {
    if (compiler != null) {
      compiler.close();
    }
  }
}
