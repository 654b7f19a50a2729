import { createHash } from 'node:crypto';
import {
  chmodSync,
  createReadStream,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { constants, setPriority } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { digest } from '../../common/digest';
import { localeOf } from '../../common/environment';
import { moveFile, namesIn, writePrivately } from '../../common/files';
import type { Storage } from '../../common/paths';
import { type Child, startProcess } from '../../common/process';
import { peekText } from '../../common/text';
import { statOf } from '../../project/build/stamps';
import { log } from '../../common/log';
import type { Jdk } from '../../project/jdk/jdk';
import { classListFrom, listingOption, unlinkedClassesIn } from './class-list';
import { classpathOf, classpathOption, type DriverSpec, reuseKey, userOptions } from './driver';

/** Raise this when an archive's files change, so that two versions of Sparkloop leave each other's alone. */
const FORMAT = 2;
/** Each takes about 150 MB. */
const KEPT_ARCHIVES = 6;
/** Runs that follow each other closely should have the machine to themselves. */
const QUIET_MS = 5000;
/** The classes that dev.sparkloop.runner.agent.Agent loads first. This file is written last. */
const UNLINKED = '.unlinked';
/** What the other two files were like when they were written. Its own time is that of the archive's last use. */
const STAMP = '.stamp';
const JVM_VARIABLES = ['JAVA_TOOL_OPTIONS', 'JDK_JAVA_OPTIONS', '_JAVA_OPTIONS'];
const STALE_DRAFT_MS = 24 * 3600_000;

/** How one JVM uses the archives. Its owner says whether it came up. */
export interface ArchiveUse {
  options: string[];
  started(): void;
  /** For a JVM that ended as it started, or crashed. Gives true if it had an archive, which the next will not get. */
  failed(): boolean;
}

/**
 * Class-data archives: Spark's classes, parsed and verified once and kept in the form that a JVM maps into memory.
 * A JVM with no archive lists the classes that it loads, and the archive is made from that list when no job runs.
 *
 * An archive can cost only speed. One whose files have changed since they were written is removed. When a JVM fails
 * with an archive, the next of its kind starts without it, and if that one comes up the archive is removed too.
 */
export class ClassArchives {
  private readonly folder: string;
  /** By archive. Each is tried once, so that a JDK that cannot make one is not asked again and again. */
  private readonly tried = new Set<string>();
  /** Each is an archive and the reuse key of a JVM that failed with it. */
  private readonly suspected = new Set<string>();
  /** The archives whose content this service has checked. */
  private readonly verified = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private dump: Child | undefined;

  constructor(private readonly storage: Storage) {
    this.folder = join(storage.sharedCache, 'class-archives');
  }

  /** Uses the archive if there is one. Otherwise a JVM with a `listName` lists its classes for one. */
  use(driver: DriverSpec, listName?: string): ArchiveUse {
    const archive = this.fileFor(driver);
    if (archive === undefined) return { options: [], started: () => undefined, failed: () => false };
    const pairing = `${archive} ${reuseKey(driver)}`;
    const isTrial = this.suspected.has(pairing);
    const options = isTrial ? [] : this.optionsFor(archive, driver.jdk, listName);
    return {
      options,
      started: () => {
        if (!isTrial || !this.suspected.delete(pairing)) return;
        log.warn(`The class archive ${archive} is removed: a JVM failed with it, and starts without it.`);
        remove(archive);
      },
      failed: () => {
        // A JVM that fails without the archive too has another fault, such as a wrong Java option.
        if (isTrial) this.suspected.delete(pairing);
        const hadArchive = options.includes(`-XX:SharedArchiveFile=${archive}`);
        if (hadArchive) this.suspected.add(pairing);
        return hadArchive;
      },
    };
  }

  /** Call this whenever that JVM falls idle. */
  makeWhenQuiet(driver: DriverSpec, listName: string): void {
    this.postpone();
    this.timer = setTimeout(
      () =>
        void this.make(driver, listName).catch((error: unknown) =>
          log.error('No class archive was made.', error),
        ),
      QUIET_MS,
    ).unref();
  }

  postpone(): void {
    clearTimeout(this.timer);
  }

  async close(): Promise<void> {
    this.postpone();
    this.dump?.kill();
    await this.dump?.exited.catch(() => undefined);
  }

  private optionsFor(archive: string, jdk: Jdk, listName: string | undefined): string[] {
    // The JVM would put its remarks about an archive on the job's stdout.
    const silence = (jdk.major >= 25 ? ['cds', 'aot'] : ['cds']).map((tag) => `-Xlog:${tag}*=off`);
    try {
      if (isIntact(archive)) {
        utimesSync(archive + STAMP, new Date(), new Date());
        return [`-XX:SharedArchiveFile=${archive}`, `-Dsparkloop.preload=${archive}${UNLINKED}`, ...silence];
      }
      if (existsSync(archive + UNLINKED)) {
        remove(archive);
        this.tried.delete(archive);
      }
      if (listName === undefined || this.tried.has(archive)) return [];
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      return [listingOption(jdk, listOf(archive, listName)), ...silence];
    } catch {
      // A cache that cannot be written costs only speed.
      return [];
    }
  }

  private fileFor(driver: DriverSpec): string | undefined {
    const { jdk, spark } = driver;
    // An archive holds the start of a class path, and only jars.
    if (jdk.major < 11 || classpathOf(driver)[0] !== spark.classpath[0]) return undefined;
    // With another agent listening, a JVM can crash on an archived class.
    const options = [...userOptions(driver), ...JVM_VARIABLES.map((name) => driver.env[name] ?? '')];
    if (options.some((option) => /-(?:javaagent|agentlib|agentpath|Xshare|XX:SharedArchive)/.test(option)))
      return undefined;
    const jars = spark.classpath.map((jar) => [jar, statOf(jar)?.mtimeMs]);
    return join(this.folder, `${digest(JSON.stringify([FORMAT, jdk.home, jdk.version, jars]))}.jsa`);
  }

  private async make(driver: DriverSpec, listName: string): Promise<void> {
    const archive = this.fileFor(driver);
    if (archive === undefined) return;
    if (existsSync(archive + UNLINKED)) return this.verify(archive);
    if (this.dump || this.tried.has(archive)) return;
    if (!existsSync(listOf(archive, listName))) return;
    this.tried.add(archive);
    const [list, draft] = [`${archive}.${listName}.own`, `${archive}.${listName}.draft`];
    try {
      const { jdk, spark, moduleFlags, env } = driver;
      const classes = classListFrom(jdk, readFileSync(listOf(archive, listName), 'latin1'));
      writeFileSync(list, classes, 'latin1');
      const args = [
        ...classpathOption(spark.classpath, jdk, this.storage),
        ...moduleFlags,
        '-Xshare:dump',
        '-Xlog:cds+class=debug,class+init=info',
        `-XX:SharedClassListFile=${list}`,
        `-XX:SharedArchiveFile=${draft}`,
      ];
      this.dump = startProcess({ file: jdk.java, args, cwd: dirname(archive), env: localeOf(env) });
      this.dump.stderr.resume();
      if (this.dump.pid !== undefined) setPriority(this.dump.pid, constants.priority.PRIORITY_LOW);
      const [printed, { code }] = await Promise.all([text(this.dump.stdout), this.dump.exited]);
      const unlinked = unlinkedClassesIn(jdk, printed, classes)?.join('\n');
      if (code !== 0 || unlinked === undefined) {
        log.warn(
          `No class archive was made: ${jdk.java} ended with code ${code}, or logged in an unknown form.`,
        );
        return;
      }
      const checksum = await checksumOf(draft);
      this.verified.add(archive);
      // The JVM makes it read-only, and Windows would then neither replace nor delete it.
      chmodSync(draft, 0o600);
      moveFile(draft, archive);
      writePrivately(archive + STAMP, `${stampOf(archive, unlinked)}\n${checksum}`);
      writePrivately(archive + UNLINKED, unlinked);
    } finally {
      this.dump = undefined;
      for (const file of [listOf(archive, listName), list, draft]) rmSync(file, { force: true });
      this.prune();
    }
  }

  /** A JVM may also ignore a damaged archive in silence, and would then start slowly for good. */
  private async verify(archive: string): Promise<void> {
    if (this.verified.has(archive)) return;
    this.verified.add(archive);
    const [, checksum] = storedStamp(archive);
    if (checksum === (await checksumOf(archive))) return;
    log.warn(`The class archive ${archive} is removed: its content has changed.`);
    remove(archive);
  }

  private prune(): void {
    const files = namesIn(this.folder)
      .map((name) => join(this.folder, name))
      .map((file) => ({ file, used: (statOf(file + STAMP) ?? statOf(file))?.mtimeMs ?? 0 }))
      .sort((a, b) => b.used - a.used);
    const archives = files.filter(({ file }) => file.endsWith('.jsa'));
    const stale = files.filter(
      ({ file, used }) => /\.(?:list|own|draft)$/.test(file) && Date.now() - used > STALE_DRAFT_MS,
    );
    // These could not be removed while a JVM had them mapped.
    const dropped = archives.filter(
      ({ file, used }) => !existsSync(file + STAMP) && Date.now() - used > STALE_DRAFT_MS,
    );
    for (const { file } of [...archives.slice(KEPT_ARCHIVES), ...stale, ...dropped]) remove(file);
  }
}

function listOf(archive: string, listName: string): string {
  return `${archive}.${listName}.list`;
}

/** What is checked before each start, which hashing the archive would slow. Its checksum is checked when no job runs. */
function stampOf(archive: string, unlinked: string): string {
  const stats = statOf(archive);
  return `${stats?.size ?? 0} ${Math.floor((stats?.mtimeMs ?? 0) / 1000)} ${digest(unlinked)}`;
}

function isIntact(archive: string): boolean {
  const unlinked = peekText(archive + UNLINKED, Infinity);
  return unlinked !== undefined && storedStamp(archive)[0] === stampOf(archive, unlinked);
}

function storedStamp(archive: string): string[] {
  return peekText(archive + STAMP, Infinity)?.split('\n') ?? [];
}

async function checksumOf(file: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(file, { highWaterMark: 2 ** 20 }), hash);
  return hash.digest('hex');
}

/** Windows refuses to remove an archive that a JVM has mapped. With no stamp it is not used again. */
function remove(archive: string): void {
  for (const file of [archive + UNLINKED, archive + STAMP, archive]) {
    try {
      rmSync(file, { recursive: true, force: true });
    } catch (error) {
      log.error(`${file} could not be removed.`, error);
    }
  }
}
