package dev.sparkloop.compiler;

import com.grack.nanojson.JsonObject;

/** A compiler's error or warning. */
final class Problem {
  final boolean isError;
  final String message;

  /** Null for a problem that belongs to no source file. */
  final Source source;

  private final int offset;

  Problem(boolean isError, String message, Source source, int offset) {
    this.isError = isError;
    this.message = message;
    this.source = source;
    this.offset = offset;
  }

  /** Compilers widen tabs when they count columns and editors do not, so count from the offset. */
  JsonObject toJson() {
    JsonObject json = new JsonObject();
    json.put("severity", isError ? "error" : "warning");
    json.put("message", message);
    if (source != null) {
      String text = source.text;
      int end = Math.max(0, Math.min(offset, text.length()));
      int line = 1;
      int lineStart = 0;
      for (int at = 0; at < end; at++) {
        if (text.charAt(at) == '\n' || text.charAt(at) == '\r' && !text.startsWith("\n", at + 1)) {
          line++;
          lineStart = at + 1;
        }
      }
      JsonObject location = new JsonObject();
      location.put("file", source.path);
      location.put("line", line);
      location.put("column", end - lineStart + 1);
      json.put("location", location);
    }
    return json;
  }
}
