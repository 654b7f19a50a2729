package dev.sparkloop.runner.files;

/** A command has ended as its program would with this exit code and this text on stderr. */
final class CommandFailure extends Exception {
  private static final long serialVersionUID = 1;

  final int exitCode;

  CommandFailure(int exitCode, String message) {
    super(message);
    this.exitCode = exitCode;
  }
}
