import type { DebugConfiguration } from 'vscode';
import type { DebugAddress } from '../../runner/target';

export interface Debugger {
  name: string;
  type: 'java' | 'scala';
  extension: string;
  /** Extensions that it does not install by itself. */
  needs: string[];
}

const JAVA: Debugger = {
  name: 'Debugger for Java',
  type: 'java',
  extension: 'vscjava.vscode-java-debug',
  needs: ['redhat.java'],
};
const METALS: Debugger = { name: 'Metals', type: 'scala', extension: 'scalameta.metals', needs: [] };

/** The debuggers that can attach to a job. The best for the source's language comes first. */
export function debuggersFor(source: string | undefined): Debugger[] {
  return source?.endsWith('.scala') ? [METALS, JAVA] : [JAVA, METALS];
}

/**
 * The launch configuration that attaches a debugger. Metals needs a build target, and the Java debugger needs a
 * project to evaluate expressions. Both are named after the module's artifact.
 */
export function attachConfiguration(
  { type }: Debugger,
  name: string,
  { port, artifactId }: DebugAddress,
): DebugConfiguration {
  return {
    type,
    request: 'attach',
    name,
    hostName: '127.0.0.1',
    port,
    [type === 'scala' ? 'buildTarget' : 'projectName']: artifactId,
  };
}
