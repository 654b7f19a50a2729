package dev.sparkloop.runner.context;

import dev.sparkloop.common.internals.HadoopParsing;
import dev.sparkloop.runner.agent.Hooks;
import java.net.URL;
import java.util.HashMap;
import java.util.Map;
import javax.xml.stream.XMLStreamReader;

/**
 * Parses the defaults in Hadoop's own jars once, and not twice in each run. Site files are read as
 * ever.
 */
public final class HadoopDefaults {
  private static final String[] FILES = {"core", "hdfs", "mapred", "yarn"};

  /** By the address of the file. */
  private final Map<String, Parsed> files = new HashMap<>();

  public void addTo(Hooks hooks) {
    for (String name : FILES) {
      URL file = ClassLoader.getSystemResource(name + "-default.xml");
      if (file != null && file.getProtocol().equals("jar")) {
        files.put(file.toString(), new Parsed());
      }
    }
    if (!files.isEmpty()) {
      hooks.intercept(HadoopParsing.PARSE, call -> parse(call[0]));
    }
  }

  private Object parse(Object parser) {
    XMLStreamReader reader = (XMLStreamReader) HadoopParsing.READER.get(parser);
    Parsed parsed = files.get(reader.getLocation().getSystemId());
    return parsed == null ? null : parsed.itemsFor(parser);
  }

  private static final class Parsed {
    private boolean isParsing;
    private Object items;

    /** Keys are renamed as they are parsed, by a table that is replaced when it grows. */
    private Object deprecations;

    synchronized Object itemsFor(Object parser) {
      if (isParsing) {
        return null;
      }
      Object current = HadoopParsing.DEPRECATIONS.get(parser);
      if (current != deprecations) {
        isParsing = true;
        try {
          items = HadoopParsing.PARSE.call(parser);
          deprecations = current;
        } finally {
          isParsing = false;
        }
      }
      return items;
    }
  }
}
