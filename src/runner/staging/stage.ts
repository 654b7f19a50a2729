import { basename, join } from 'node:path';
import { digest } from '../../common/digest';
import { messageOf } from '../../common/errors';
import type { Storage } from '../../common/paths';
import type { Staging } from '../../project/config/targets';
import type { Task } from '../../project/project';
import { isLoopback } from '../http/proxy';
import { ContentNames, FOLDER_SUFFIX } from './content';
import { Ledger } from './ledger';
import { copyCommand, pathOnServer, type Place, sharedFolder } from './places';
import { WayBack } from './way-back';

/** The files of one run. None of them is cleared out until `release`. */
export interface Shipment {
  /** Gives the file's path on the server. */
  put(file: string): Promise<string>;
  /** For a file that the job finds by its name. It gets a folder of its own, which the content names. */
  putNamed(file: string): Promise<string>;
  /** Undefined where the place is not a folder of this machine too. */
  openWayBack(): Promise<WayBack | undefined>;
  /** The server did not find a file, so the next run copies them all again. */
  distrust(): Promise<void>;
  release(): void;
}

/** Brings files to a server under names made from their content, and clears out our own old ones. */
export class Stage {
  private readonly names = new ContentNames();
  private readonly ledger: Ledger;
  private readonly inUse = new Set<Set<string>>();
  private queue: Promise<unknown> = Promise.resolve();

  /** `key` tells this place from any other that the project stages in. */
  constructor(
    private readonly place: Place,
    storage: Storage,
    key: string,
  ) {
    this.ledger = new Ledger(join(storage.state, 'staged', digest(key)));
  }

  get hasWayBack(): boolean {
    return this.place.dir !== undefined;
  }

  /** `serverId` changes when the server restarts, which may have emptied a folder that we cannot look into. */
  ship(serverId: string, task: Task): Shipment {
    const held = new Set<string>();
    this.inUse.add(held);
    const put = (file: string, keepsName: boolean): Promise<string> =>
      this.inTurn(async () => {
        const name = await this.put(file, keepsName, serverId, task);
        held.add(name);
        return pathOnServer(this.place.serverDir, keepsName ? `${name}/${basename(file)}` : name);
      });
    return {
      put: (file) => put(file, false),
      putNamed: (file) => put(file, true),
      openWayBack: () => this.openWayBack(held),
      distrust: async () => {
        for (const name of held) await this.markIfOurs(name, '');
      },
      release: () => void this.inUse.delete(held),
    };
  }

  /** A failure here is no reason to keep a job from running. */
  async sweep(task: Task): Promise<void> {
    const sweeping = this.inTurn(async () => {
      for (const name of await this.ledger.old()) {
        if ([...this.inUse].some((held) => held.has(name))) continue;
        await this.place.remove?.(name, task);
        await this.ledger.forget(name);
      }
    });
    await sweeping.catch((error: unknown) => {
      task.signal.throwIfAborted();
      task.notice(`Old staged files could not be cleared out. ${messageOf(error)}`);
    });
  }

  private async put(file: string, keepsName: boolean, serverId: string, task: Task): Promise<string> {
    task.signal.throwIfAborted();
    const expected = (await this.names.of(file)) + (keepsName ? FOLDER_SUFFIX : '');
    if (await this.place.has(expected, (await this.ledger.noteOf(expected)) === serverId)) {
      await this.markIfOurs(expected, serverId);
      return expected;
    }
    task.progress(`Staging ${basename(file)}`);
    const name = await this.place.put(file, task, keepsName);
    await this.ledger.record(name, serverId);
    return name;
  }

  /** It is recorded, so that one which a crash leaves behind is cleared out in time. */
  private async openWayBack(held: Set<string>): Promise<WayBack | undefined> {
    const { dir, serverDir } = this.place;
    if (dir === undefined) return undefined;
    const wayBack = await WayBack.open(dir, serverDir);
    held.add(basename(wayBack.folder));
    await this.inTurn(() => this.ledger.record(basename(wayBack.folder), ''));
    return wayBack;
  }

  private async markIfOurs(name: string, note: string): Promise<void> {
    if ((await this.ledger.noteOf(name)) !== undefined) await this.ledger.record(name, note);
  }

  /** Two copies to one name at once would let a run read half a file. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }
}

export async function putAll(shipment: Shipment, files: string[]): Promise<string[]> {
  const paths: string[] = [];
  for (const file of files) paths.push(await shipment.put(file));
  return paths;
}

/** With no staging, a server on this machine may be able to read a folder of ours. */
export function stageFor(
  { staging, address }: { staging: Staging | undefined; address: string },
  { root, storage }: { root: string; storage: Storage },
): Stage | undefined {
  const inFolder = (dir: string, serverDir?: string): Stage =>
    new Stage(sharedFolder(dir, serverDir), storage, dir);
  if (!staging) {
    const isHere = URL.canParse(address) && isLoopback(new URL(address));
    return isHere ? inFolder(join(storage.cache, 'staging')) : undefined;
  }
  if ('dir' in staging) return inFolder(staging.dir, staging.serverDir);
  return 'copy' in staging
    ? new Stage(copyCommand(staging, root), storage, JSON.stringify([address, staging]))
    : undefined;
}

export const HOW_TO_STAGE =
  'The server has no upload, so give the target a "staging" in sparkloop.json: a folder that both can reach, as in ' +
  '{ "dir": "/mnt/jars", "serverDir": "/data/jars" }, or a command, as in ' +
  '{ "copy": ["docker", "cp", "{file}", "server:{serverPath}"], "serverDir": "/tmp" }.';
