package dev.sparkloop.compiler;

import java.io.Closeable;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.tools.Diagnostic;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.ToolProvider;

/**
 * Runs javac on sources and classes held in memory, with the libraries' index kept between runs.
 */
final class Javac implements Closeable {
  /** Errors of the parser, which no other file can have caused. */
  private static final String SYNTAX_ERRORS =
      "compiler\\.err\\.(expected|illegal\\.(start|char)|premature\\.eof|unclosed|not\\.stmt).*";

  static final class Result {
    final Compilation compilation = new Compilation();

    /** The source of each class file. Generated classes have none. */
    final Map<String, Source> origins = new HashMap<>();

    boolean hasSyntaxError;
  }

  final Processors processors;
  private final Settings settings;
  private final JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
  private final MemoryFiles files;

  Javac(Settings settings) throws IOException {
    this.settings = settings;
    processors = new Processors(settings);
    files =
        new MemoryFiles(
            compiler.getStandardFileManager(null, Locale.ROOT, settings.encoding),
            settings.classpath);
  }

  Result compile(Collection<Source> sources, Map<String, Content> classes, Processors.Choice choice)
      throws IOException {
    Result result = new Result();
    if (sources.isEmpty()) {
      return result;
    }
    List<JavaFileObject> units = new ArrayList<>();
    sources.forEach(source -> units.add(new MemoryFiles.SourceFile(source)));
    List<String> options = new ArrayList<>(settings.javacOptions);
    Path generated = settings.scratch.resolve("generated");
    if (choice.names.isEmpty()) {
      options.add("-proc:none");
    } else {
      files.sendGeneratedFilesTo(
          Folders.empty(settings.scratch.resolve("generated-sources")), Folders.empty(generated));
    }
    files.begin(classes, result);
    StringWriter output = new StringWriter();
    JavaCompiler.CompilationTask task;
    try {
      task = compiler.getTask(output, files, found -> report(found, result), options, null, units);
    } catch (IllegalArgumentException badOption) {
      String message = badOption.getMessage().replaceFirst("^error: ", "");
      result.compilation.problems.add(new Problem(true, message, null, 0));
      return result;
    }
    if (!choice.names.isEmpty()) {
      task.setProcessors(processors.create(choice));
    }
    if (!task.call() && !result.compilation.failed()) {
      throw new IllegalStateException("javac failed: " + output);
    }
    if (!choice.names.isEmpty()) {
      result.compilation.files.putAll(Folders.read(generated));
    }
    sources.forEach(source -> warnIfUnreadable(source, result));
    return result;
  }

  private void warnIfUnreadable(Source source, Result result) {
    int offset = source.firstUnreadable();
    if (offset != -1) {
      String message = "unmappable character for encoding " + settings.encoding;
      result.compilation.problems.add(new Problem(false, message, source, offset));
    }
  }

  private static void report(Diagnostic<? extends JavaFileObject> found, Result result) {
    Diagnostic.Kind kind = found.getKind();
    if (kind == Diagnostic.Kind.NOTE || kind == Diagnostic.Kind.OTHER) {
      return;
    }
    Source source = MemoryFiles.sourceOf(found.getSource());
    boolean isError = kind == Diagnostic.Kind.ERROR;
    // A warning with no source is about options, and would come back on every save.
    if (isError || source != null) {
      String message = found.getMessage(Locale.ROOT);
      if (source == null && found.getSource() != null) {
        message = found.getSource().getName() + ": " + message;
      }
      result.compilation.problems.add(
          new Problem(isError, message, source, (int) found.getPosition()));
      result.hasSyntaxError |= String.valueOf(found.getCode()).matches(SYNTAX_ERRORS);
    }
  }

  @Override
  public void close() throws IOException {
    files.close();
    processors.close();
  }
}
