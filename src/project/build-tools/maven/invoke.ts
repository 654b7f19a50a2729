import { delimiter, join } from 'node:path';
import { readStored } from '../../../common/files';
import { shippedFile } from '../../../common/paths';
import type { Command } from '../../../common/process';
import { writeRequest } from '../../build/tool/request';
import { runTool, type ToolRun, withExchangeFolder } from '../../build/tool/tool-process';
import type { Jdk } from '../../jdk/jdk';
import type { Operation } from '../../project';
import { ownExtensionPath } from './launcher';
import { findMaven } from './locate';
import { jdkForMaven } from './maven-jdk';
import { Fetched, ModelReport, Outcome } from './report';

export interface MavenCall {
  root: string;
  /** A folder for the extension's reports. */
  cache: string;
  jdk: Jdk;
  args: string[];
  /** Maven will be done before the JVM's optimising compiler could pay off. */
  brief: boolean;
  /** Goals to leave out, each as plugin:goal. */
  skip?: string[];
  /** The model is to describe tests too. */
  withTests?: boolean;
}

export interface MavenRun extends ToolRun {
  model: ModelReport | undefined;
  fetched: Fetched | undefined;
  outcome: Outcome | undefined;
}

/** Runs the project's Maven with our extension in it. A failed build is a result, and an abort rejects. */
export function invokeMaven(call: MavenCall, operation: Operation): Promise<MavenRun> {
  return withExchangeFolder(call.cache, async (reports) => {
    writeRequest(reports, { skip: call.skip ?? [], tests: call.withTests ? 'true' : '' });
    return {
      ...(await runTool(await mavenCommand(call, reports, operation), operation)),
      model: readStored(join(reports, 'model.json'), ModelReport),
      fetched: readStored(join(reports, 'fetched.json'), Fetched),
      outcome: readStored(join(reports, 'outcome.json'), Outcome),
    };
  });
}

async function mavenCommand(
  { root, jdk, args, brief }: MavenCall,
  reports: string,
  { caller }: Operation,
): Promise<Command> {
  const { file } = findMaven(root, caller);
  const extensions = [shippedFile('sparkloop-maven.jar'), ownExtensionPath(root, caller.env)];
  const all = [
    '--batch-mode',
    `-Dmaven.ext.class.path=${extensions.filter(Boolean).join(delimiter)}`,
    `-Dsparkloop.reports=${reports}`,
    ...args,
  ];
  const options = brief
    ? { MAVEN_OPTS: `-XX:TieredStopAtLevel=1 ${caller.env.MAVEN_OPTS ?? ''}` }
    : undefined;
  const env = { ...caller.env, ...options, JAVA_HOME: (await jdkForMaven(file, jdk, { caller })).home };
  return { file, args: all, cwd: root, env };
}
