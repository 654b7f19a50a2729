package dev.sparkloop.compiler;

import java.io.File;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import sbt.internal.inc.FarmHash;
import sbt.internal.inc.Locate;
import xsbti.VirtualFile;
import xsbti.VirtualFileRef;
import xsbti.compile.Changes;
import xsbti.compile.ClassFileManager;
import xsbti.compile.CompileAnalysis;
import xsbti.compile.DefinesClass;
import xsbti.compile.ExternalHooks;
import xsbti.compile.FileHash;
import xsbti.compile.PerClasspathEntryLookup;
import xsbti.compile.analysis.ReadStamps;
import xsbti.compile.analysis.Stamp;

/**
 * Spares Zinc from hashing libraries and class files. The libraries never change while a module
 * lives, and nobody else writes to its class folder.
 */
final class ZincHooks
    implements ExternalHooks.Lookup, ReadStamps, PerClasspathEntryLookup, ClassFileManager {
  private static final Stamp UNCHANGING = FarmHash.fromLong(0);

  private final Map<String, DefinesClass> indexes = new HashMap<>();
  private final ClassFolder classes;
  private final Runnable onNewCycle;

  ZincHooks(ClassFolder classes, Runnable onNewCycle) {
    this.classes = classes;
    this.onNewCycle = onNewCycle;
  }

  @Override
  public Optional<Changes<VirtualFileRef>> getChangedSources(CompileAnalysis previous) {
    return Optional.empty();
  }

  @Override
  public Optional<Set<VirtualFileRef>> getChangedBinaries(CompileAnalysis previous) {
    return Optional.of(Collections.emptySet());
  }

  @Override
  public Optional<Set<VirtualFileRef>> getRemovedProducts(CompileAnalysis previous) {
    return Optional.of(Collections.emptySet());
  }

  @Override
  public boolean shouldDoIncrementalCompilation(Set<String> changed, CompileAnalysis previous) {
    return true;
  }

  @Override
  public Optional<FileHash[]> hashClasspath(VirtualFile[] classpath) {
    return Optional.of(new FileHash[0]);
  }

  @Override
  public Stamp source(VirtualFile source) {
    return FarmHash.fromLong(source.contentHash());
  }

  @Override
  public Stamp product(VirtualFileRef classFile) {
    return UNCHANGING;
  }

  @Override
  public Stamp library(VirtualFileRef library) {
    return UNCHANGING;
  }

  @Override
  public Map<VirtualFileRef, Stamp> getAllSourceStamps() {
    return Collections.emptyMap();
  }

  @Override
  public Map<VirtualFileRef, Stamp> getAllProductStamps() {
    return Collections.emptyMap();
  }

  @Override
  public Map<VirtualFileRef, Stamp> getAllLibraryStamps() {
    return Collections.emptyMap();
  }

  @Override
  public Optional<CompileAnalysis> analysis(VirtualFile entry) {
    return Optional.empty();
  }

  @Override
  public synchronized DefinesClass definesClass(VirtualFile entry) {
    return indexes.computeIfAbsent(entry.id(), id -> Locate.definesClass(entry));
  }

  /** Zinc starts each cycle by removing the classes of the sources that it is about to compile. */
  @Override
  @Deprecated
  public void delete(File[] files) {
    classes.forget(files);
    onNewCycle.run();
  }

  @Override
  @Deprecated
  public void generated(File[] files) {
    classes.forget(files);
  }

  @Override
  public void complete(boolean success) {}
}
