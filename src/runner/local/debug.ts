import { onAbort } from '../../common/abort';
import type { Storage } from '../../common/paths';
import type { Module } from '../../project/project';
import type { Execution, Outcome } from '../target';
import { DebugRelay } from './debug-relay';
import type { DriverSpec } from './driver';
import type { Submission } from './submission';
import { installedSpark, runInOwnProcess } from './submit-process';

const WEEK_SECONDS = 7 * 24 * 3600;

/** Spark would take an executor or a broadcast that waits at a breakpoint for dead. */
export const DEBUG_TIMEOUTS = {
  'spark.network.timeout': `${WEEK_SECONDS}s`,
  'spark.sql.broadcastTimeout': `${WEEK_SECONDS}`,
};

export function withDebugTimeouts(driver: DriverSpec): DriverSpec {
  return { ...driver, conf: { ...DEBUG_TIMEOUTS, ...driver.conf } };
}

/** A JVM takes a debugger only from its start, so both modes get one that ends with the run. */
export function runInDebugger(
  execution: Execution,
  driver: DriverSpec,
  submission: Submission,
  { module, storage }: { module: Module | undefined; storage: Storage },
): Promise<Outcome> {
  const installed = execution.mode === 'jar' ? installedSpark(driver, execution) : undefined;
  return withDebugger(execution, module, (debugged, agentOptions) =>
    runInOwnProcess(debugged, driver, submission, { installed, agentOptions, storage }),
  );
}

/** `start` must start a JVM with the options that it is given. That JVM then waits for a debugger. */
export async function withDebugger(
  execution: Execution,
  module: Module | undefined,
  start: (execution: Execution, agentOptions: string[]) => Promise<Outcome>,
): Promise<Outcome> {
  const relay = new DebugRelay();
  // A JVM that still waits has run nothing, and cannot hear a request to stop.
  const unheard = new AbortController();
  const stopListening = onAbort(execution.signal, () => relay.isAttached || unheard.abort());
  try {
    const agentOptions = [await relay.open()];
    void relay.waiting.then((port) => {
      execution.notice(`Waiting for a debugger on 127.0.0.1:${port}`);
      execution.report({ awaitsDebugger: { port, artifactId: module?.id.split(':').at(-1) } });
    });
    void relay.attached.then(() => execution.report({ awaitsDebugger: undefined }));
    const kill = AbortSignal.any([execution.kill, unheard.signal]);
    return await start({ ...execution, kill }, agentOptions);
  } finally {
    stopListening();
    relay.close();
  }
}
