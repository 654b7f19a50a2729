package dev.sparkloop.compiler;

/** The warm compiler cannot match Maven here. The message ends "Maven builds this, because". */
final class Unsupported extends RuntimeException {
  private static final long serialVersionUID = 1L;

  Unsupported(String reason) {
    super(reason);
  }
}
