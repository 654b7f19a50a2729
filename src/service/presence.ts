import { mkdirSync, watch } from 'node:fs';
import { storageFor } from '../common/paths';
import { ADDRESS_FILE, readAddress } from './address';

/** Calls back when a service for the project starts, whoever started it. Returns the way to stop. */
export function watchForService(root: string, onAppear: () => void): () => void {
  const { state } = storageFor(root);
  mkdirSync(state, { recursive: true, mode: 0o700 });
  const watcher = watch(state, { persistent: false }, (_, name) => {
    if (name === ADDRESS_FILE && readAddress(state)) onAppear();
  });
  // Deleting the folder ends the watch with an error on Windows.
  watcher.on('error', () => watcher.close());
  return () => watcher.close();
}
