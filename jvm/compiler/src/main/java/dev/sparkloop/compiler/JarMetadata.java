package dev.sparkloop.compiler;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** The entries of a jar that describe it: the manifest, and Maven's pom.properties. */
final class JarMetadata {
  private JarMetadata() {}

  static Map<String, Content> entries(JsonObject json) throws IOException {
    Map<String, Content> entries = new HashMap<>();
    json.getObject("textFiles")
        .forEach((name, text) -> entries.put(name, new Content(((String) text).getBytes(UTF_8))));
    if (json.has("manifest")) {
      Manifest manifest = new Manifest();
      json.getObject("manifest")
          .forEach((name, value) -> manifest.getMainAttributes().putValue(name, (String) value));
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      manifest.write(bytes);
      entries.put(JarFile.MANIFEST_NAME, new Content(bytes.toByteArray()));
    }
    return entries;
  }
}
