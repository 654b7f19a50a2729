package dev.sparkloop.compiler;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.InputStream;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import xsbti.BasicVirtualFileRef;
import xsbti.VirtualFile;

/**
 * A source as Zinc sees it. Each instance has a hash of its own, so a new one is compiled again.
 */
final class ZincSource extends BasicVirtualFileRef implements VirtualFile {
  private static final AtomicLong VERSIONS = new AtomicLong();

  final Source source;
  private final long version = VERSIONS.incrementAndGet();
  private final Consumer<Source> onRead;

  ZincSource(Source source, Consumer<Source> onRead) {
    super(idOf(source.path));
    this.source = source;
    this.onRead = onRead;
  }

  static String idOf(String path) {
    return path.replace(File.separatorChar, '/');
  }

  @Override
  public long contentHash() {
    return version;
  }

  @Override
  public InputStream input() {
    onRead.accept(source);
    return new ByteArrayInputStream(source.bytes);
  }
}
