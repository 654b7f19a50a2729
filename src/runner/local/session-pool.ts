import { randomBytes } from 'node:crypto';
import { unlessAborted } from '../../common/abort';
import { deferred } from '../../common/deferred';
import { UserError } from '../../common/errors';
import { log } from '../../common/log';
import type { Storage } from '../../common/paths';
import type { Operation } from '../../project/project';
import type { Session } from '../target';
import type { ClassArchives } from './class-archive';
import { type DriverSpec, isLocal, reuseKey } from './driver';
import { LocalSession } from './session';
import { newLogFile } from './session-logs';

const MAX_SESSIONS = 4;
const MAX_IDLE_SESSIONS = 2;
const IDLE_MS = 30 * 60_000;
/** Such a session holds cores that others could use. */
const CLUSTER_IDLE_MS = 5 * 60_000;

/** The warm JVMs of one project. Runs that overlap get one each. */
export class SessionPool {
  /** The most recently used comes first. */
  private sessions: LocalSession[] = [];
  private readonly claimed = new Set<LocalSession>();
  private readonly idleTimers = new Map<LocalSession, NodeJS.Timeout>();
  private readonly unwanted = new WeakSet<LocalSession>();
  /** Why a session ended between runs, by its key, until the next run with that key has been told. */
  private readonly retirements = new Map<string, string>();
  private nextRelease = deferred();

  constructor(
    private readonly storage: Storage,
    private readonly archives: ClassArchives,
    private readonly onChange: () => void,
  ) {}

  list(): Session[] {
    return this.sessions.map((session) => session.describe()).sort((a, b) => a.id.localeCompare(b.id));
  }

  /** A session that fits, busy or not. */
  ensure(driver: DriverSpec): LocalSession {
    const key = reuseKey(driver);
    return this.sessions.find((session) => session.isUsable && session.key === key) ?? this.start(driver);
  }

  /** A session for the caller alone, until `release`. */
  async claim(driver: DriverSpec, operation: Operation): Promise<LocalSession> {
    while (this.claimed.size >= MAX_SESSIONS) {
      operation.progress(`Waiting for one of ${MAX_SESSIONS} busy sessions`);
      await unlessAborted(this.nextRelease.promise, operation.signal);
    }
    const key = reuseKey(driver);
    const session = this.idle().find((candidate) => candidate.key === key) ?? this.start(driver);
    const reason = this.retirements.get(key);
    if (reason !== undefined) operation.notice(`The session's JVM was replaced, because ${reason}.`);
    this.retirements.delete(key);
    this.claimed.add(session);
    clearTimeout(this.idleTimers.get(session));
    return session;
  }

  release(session: LocalSession): void {
    this.claimed.delete(session);
    this.nextRelease.resolve();
    this.nextRelease = deferred();
    if (session.isUsable) {
      this.sessions = [session, ...this.sessions.filter((other) => other !== session)];
      this.rest(session);
    } else {
      this.replace(session);
    }
  }

  /** The sessions that have ended a run and begun no other, the most recently used first. */
  resting(): LocalSession[] {
    return this.idle().filter(({ lastRun }) => lastRun);
  }

  find(id: string): LocalSession {
    const session = this.sessions.find((candidate) => candidate.id === id);
    if (session) return session;
    throw new UserError(`There is no session ${id}.`, {
      remedy: '"sparkloop sessions" lists them.',
      wrongCall: true,
    });
  }

  /** Marks a session as one that must not be replaced when it ends. */
  dismiss(session: LocalSession): void {
    this.unwanted.add(session);
  }

  stop(session: LocalSession): Promise<void> {
    this.dismiss(session);
    return session.close();
  }

  /** A standalone cluster gives one application all its cores, so another of ours would wait for ever. */
  async freeCluster(master: string | undefined, keptKey?: string): Promise<void> {
    const holders = this.idle().filter(
      ({ driver, key }) => !isLocal(driver) && driver.conf['spark.master'] === master && key !== keptKey,
    );
    await Promise.all(holders.map((session) => this.stop(session)));
  }

  dismissAll(): void {
    for (const session of this.sessions) this.dismiss(session);
  }

  async close(): Promise<void> {
    await Promise.all(this.sessions.map((session) => this.stop(session)));
  }

  start(driver: DriverSpec): LocalSession {
    const session = this.launch(driver, false);
    this.sessions.unshift(session);
    void session.exited.then(() => {
      clearTimeout(this.idleTimers.get(session));
      this.idleTimers.delete(session);
      this.sessions = this.sessions.filter((other) => other !== session);
      this.onChange();
    });
    this.rest(session);
    this.onChange();
    return session;
  }

  /** A JVM that the pool does not hold. */
  launch(driver: DriverSpec, isSpare: boolean): LocalSession {
    const id = randomBytes(3).toString('hex');
    const { storage, archives, onChange } = this;
    const inUse = this.sessions.map((session) => session.id);
    const logFile = newLogFile(storage.state, id, inUse);
    const onRetire = (reason: string): void => {
      if (isSpare) return;
      log.info(`Session ${id} ends, because ${reason}.`);
      this.retirements.set(session.key, reason);
      this.replace(session);
      onChange();
    };
    const session = new LocalSession(id, driver, { logFile, storage, archives, isSpare, onChange, onRetire });
    return session;
  }

  /** A run has taken its JVM with it. The next one should find another that is warm. */
  private replace(session: LocalSession): void {
    if (session.hasServed && !this.unwanted.has(session) && isLocal(session.driver)) {
      this.ensure(session.driver);
    }
  }

  private idle(): LocalSession[] {
    return this.sessions.filter((session) => session.isUsable && !this.claimed.has(session));
  }

  private rest(session: LocalSession): void {
    this.idleTimers.set(
      session,
      setTimeout(() => void this.stop(session), isLocal(session.driver) ? IDLE_MS : CLUSTER_IDLE_MS),
    );
    for (const surplus of this.idle().slice(MAX_IDLE_SESSIONS)) void this.stop(surplus);
  }
}
