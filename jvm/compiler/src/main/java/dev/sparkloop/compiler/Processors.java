package dev.sparkloop.compiler;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.WeakHashMap;
import javax.annotation.processing.Processor;
import javax.tools.ToolProvider;

/**
 * A module's annotation processors, loaded once. Spark's own libraries bring some, so a processor
 * runs only if a source may use one of its annotations.
 */
final class Processors implements Closeable {
  private static final String SERVICE_FILE = "META-INF/services/" + Processor.class.getName();

  static final class Choice {
    final List<String> names = new ArrayList<>();

    /** Lombok changes each file on its own. Any other processor may gather from all of them. */
    boolean needsAllSources;
  }

  private final boolean searchesClasspath;
  private final URLClassLoader loader;

  /** For each processor, the sets of words of which a source needs one to interest it. */
  private final Map<String, List<List<String>>> triggers = new LinkedHashMap<>();

  private final Map<Source, List<String>> triggered = new WeakHashMap<>();

  Processors(Settings settings) throws IOException {
    searchesClasspath = settings.processorPath.equals(settings.classpath);
    loader = new URLClassLoader(urls(settings.processorPath), javacLoader());
    if (settings.processorNames.isEmpty()) {
      ServiceLoader.load(Processor.class, loader).forEach(this::register);
    } else {
      settings.processorNames.forEach(name -> register(create(name)));
    }
  }

  static URL[] urls(List<File> files) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (File file : files) {
      urls.add(file.toURI().toURL());
    }
    return urls.toArray(new URL[0]);
  }

  /** Sees javac's classes. JDK 8 has them in a loader apart, and later ones beside ours. */
  private static ClassLoader javacLoader() {
    ClassLoader javac = ToolProvider.getSystemJavaCompiler().getClass().getClassLoader();
    return new ClassLoader(ClassLoader.getSystemClassLoader().getParent()) {
      @Override
      protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (!name.startsWith("com.sun.")) {
          throw new ClassNotFoundException(name);
        }
        return javac.loadClass(name);
      }
    };
  }

  private void register(Processor processor) {
    String name = processor.getClass().getName();
    List<List<String>> wordSets = new ArrayList<>();
    for (String pattern : supportedAnnotations(processor)) {
      List<String> parts = Arrays.asList(pattern.replaceFirst(".*/", "").split("\\."));
      int last = parts.size() - 1;
      wordSets.add(pattern.endsWith("*") ? parts.subList(0, last) : parts.subList(last, last + 1));
    }
    triggers.put(name, wordSets);
  }

  private static Collection<String> supportedAnnotations(Processor processor) {
    try {
      return processor.getSupportedAnnotationTypes();
    } catch (RuntimeException knowsOnlyOnceInitialised) {
      return Arrays.asList("*");
    }
  }

  Choice choose(Collection<Source> sources, Map<String, Content> upstream) {
    if (searchesClasspath && upstream.containsKey(SERVICE_FILE)) {
      throw new Unsupported("a sibling module brings an annotation processor");
    }
    Set<String> wanted = new HashSet<>();
    sources.forEach(source -> wanted.addAll(triggered.computeIfAbsent(source, this::triggeredBy)));
    Choice choice = new Choice();
    choice.names.addAll(triggers.keySet());
    choice.names.retainAll(wanted);
    choice.needsAllSources = choice.names.stream().anyMatch(name -> !name.startsWith("lombok."));
    return choice;
  }

  private List<String> triggeredBy(Source source) {
    List<String> names = new ArrayList<>(triggers.keySet());
    names.removeIf(name -> !source.isJava() || !holdsOne(source, triggers.get(name)));
    return names;
  }

  private static boolean holdsOne(Source source, List<List<String>> wordSets) {
    Set<String> words = source.words();
    for (List<String> wanted : wordSets) {
      if (words.containsAll(wanted)) {
        return true;
      }
    }
    return false;
  }

  /** A processor serves one compilation only. */
  List<Processor> create(Choice choice) {
    List<Processor> processors = new ArrayList<>();
    choice.names.forEach(name -> processors.add(create(name)));
    return processors;
  }

  private Processor create(String name) {
    try {
      return (Processor) loader.loadClass(name).getConstructor().newInstance();
    } catch (ReflectiveOperationException error) {
      throw new Unsupported("the annotation processor " + name + " could not be loaded");
    }
  }

  @Override
  public void close() throws IOException {
    loader.close();
  }
}
