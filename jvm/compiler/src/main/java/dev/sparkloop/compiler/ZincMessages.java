package dev.sparkloop.compiler;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import xsbti.Logger;
import xsbti.Position;
import xsbti.Reporter;
import xsbti.Severity;

/** Gathers scalac's problems. Zinc's own log is dropped, but for its errors. */
final class ZincMessages implements Reporter, Logger {
  final List<Problem> found = new ArrayList<>();
  private final List<xsbti.Problem> reported = new ArrayList<>();
  private final Function<String, Source> sourceById;

  ZincMessages(Function<String, Source> sourceById) {
    this.sourceById = sourceById;
  }

  @Override
  public synchronized void log(xsbti.Problem problem) {
    reported.add(problem);
    Position position = problem.position();
    Source source = position.sourcePath().map(ZincSource::idOf).map(sourceById).orElse(null);
    boolean isError = problem.severity() == Severity.Error;
    // A warning with no source is a count of others, which would depend on what was compiled.
    if (isError || problem.severity() == Severity.Warn && source != null) {
      found.add(new Problem(isError, problem.message(), source, position.offset().orElse(0)));
    }
  }

  @Override
  public void reset() {
    reported.clear();
  }

  @Override
  public boolean hasErrors() {
    return reported.stream().anyMatch(problem -> problem.severity() == Severity.Error);
  }

  @Override
  public boolean hasWarnings() {
    return reported.stream().anyMatch(problem -> problem.severity() == Severity.Warn);
  }

  @Override
  public xsbti.Problem[] problems() {
    return reported.toArray(new xsbti.Problem[0]);
  }

  @Override
  public void printSummary() {}

  @Override
  public void comment(Position position, String text) {}

  @Override
  public void error(Supplier<String> message) {
    System.err.println(message.get());
  }

  @Override
  public void warn(Supplier<String> message) {}

  @Override
  public void info(Supplier<String> message) {}

  @Override
  public void debug(Supplier<String> message) {}

  @Override
  public void trace(Supplier<Throwable> error) {}
}
