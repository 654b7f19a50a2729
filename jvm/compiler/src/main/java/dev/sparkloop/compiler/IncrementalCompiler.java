package dev.sparkloop.compiler;

import java.io.Closeable;
import java.io.IOException;
import java.util.Map;

/** Remembers its last success, and gives what compiling everything afresh would give. */
interface IncrementalCompiler extends Closeable {
  /**
   * @param sources all of the module's sources by path; an unchanged one is the same object
   * @param upstream the files of the sibling modules that it depends on, by their names in a jar
   */
  Compilation compile(Map<String, Source> sources, Map<String, Content> upstream)
      throws IOException;
}
