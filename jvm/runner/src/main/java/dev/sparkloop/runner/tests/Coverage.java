package dev.sparkloop.runner.tests;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.wire.Channel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jacoco.core.analysis.Analyzer;
import org.jacoco.core.analysis.CoverageBuilder;
import org.jacoco.core.analysis.ICounter;
import org.jacoco.core.analysis.ILine;
import org.jacoco.core.analysis.ISourceFileCoverage;
import org.jacoco.core.data.ExecutionDataStore;
import org.jacoco.core.data.SessionInfoStore;
import org.jacoco.core.instr.Instrumenter;
import org.jacoco.core.runtime.RuntimeData;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Measures with JaCoCo which lines of the project run. Copies of its classes with probes go into a
 * folder that comes first on the class path. Tasks of a local master use the same classes.
 */
public final class Coverage {
  /** Classes with probes find their counters here. */
  public static volatile Object counters;

  private static final int STACK_FOR_ACCESS = 6;

  private final RuntimeData data = new RuntimeData();
  private final Map<String, byte[]> originals = new LinkedHashMap<>();

  Coverage(JsonObject settings) throws IOException {
    counters = data;
    Instrumenter instrumenter = new Instrumenter(Coverage::generateAccess);
    Path copies = Paths.get(settings.getString("folder"));
    for (String folder : TestRequest.strings(settings, "classFolders")) {
      Path root = Paths.get(folder);
      try (Stream<Path> files = Files.isDirectory(root) ? Files.walk(root) : Stream.empty()) {
        for (Path file : (Iterable<Path>) files::iterator) {
          String name = root.relativize(file).toString();
          if (name.endsWith(".class") && !originals.containsKey(name)) {
            originals.put(name, Files.readAllBytes(file));
            Files.createDirectories(copies.resolve(name).getParent());
            Files.write(copies.resolve(name), instrumenter.instrument(originals.get(name), name));
          }
        }
      }
    }
  }

  private static int generateAccess(long id, String name, int probes, MethodVisitor code) {
    code.visitFieldInsn(
        Opcodes.GETSTATIC, Type.getInternalName(Coverage.class), "counters", "Ljava/lang/Object;");
    RuntimeData.generateAccessCall(id, name, probes, code);
    return STACK_FOR_ACCESS;
  }

  /** Gives the event that src/runner/tests/test-events.ts describes. */
  JsonObject measure() throws IOException {
    ExecutionDataStore executed = new ExecutionDataStore();
    data.collect(executed, new SessionInfoStore(), false);
    CoverageBuilder builder = new CoverageBuilder();
    Analyzer analyzer = new Analyzer(executed, builder);
    for (Map.Entry<String, byte[]> original : originals.entrySet()) {
      analyzer.analyzeClass(original.getValue(), original.getKey());
    }
    JsonArray files = new JsonArray();
    builder.getSourceFiles().forEach(source -> files.add(describe(source)));
    JsonObject event = Channel.event("covered");
    event.put("files", files);
    return event;
  }

  private static JsonObject describe(ISourceFileCoverage source) {
    JsonArray lines = new JsonArray();
    for (int number = Math.max(source.getFirstLine(), 1);
        number <= source.getLastLine();
        number++) {
      ILine line = source.getLine(number);
      if (line.getStatus() != ICounter.EMPTY) {
        JsonObject described = new JsonObject();
        described.put("line", number);
        described.put("isCovered", line.getStatus() != ICounter.NOT_COVERED);
        described.put("branches", line.getBranchCounter().getTotalCount());
        described.put("coveredBranches", line.getBranchCounter().getCoveredCount());
        lines.add(described);
      }
    }
    JsonObject file = new JsonObject();
    file.put("packageName", source.getPackageName().replace('/', '.'));
    file.put("fileName", source.getName());
    file.put("lines", lines);
    return file;
  }
}
