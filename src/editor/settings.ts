import { homedir } from 'node:os';
import * as v from 'valibot';
import * as vscode from 'vscode';
import { type Caller, environmentForJobs } from '../common/environment';
import { ROW_LIMIT } from '../project/jobs/kinds/sql';

// VS Code only underlines a setting of the wrong type, and passes it on all the same.
const Path = v.pipe(
  v.fallback(v.string(), ''),
  v.trim(),
  v.transform((path) => path.replace(/^~(?=$|[\\/])/, () => homedir()) || undefined),
);

const Settings = v.object({
  javaHome: Path,
  mavenPath: Path,
  keepState: v.fallback(v.boolean(), false),
  runOnAutoSave: v.fallback(v.boolean(), false),
  warmUp: v.fallback(v.boolean(), true),
  clearOutput: v.fallback(v.boolean(), true),
  parallelJobs: v.fallback(v.pipe(v.number(), v.minValue(1)), 1),
  showTests: v.fallback(v.boolean(), true),
  showColumns: v.fallback(v.boolean(), true),
  showCosts: v.fallback(v.boolean(), true),
  sqlRowLimit: v.fallback(
    v.pipe(v.number(), v.integer(), v.minValue(1), v.toMaxValue(ROW_LIMIT.most)),
    ROW_LIMIT.usual,
  ),
  detectTasks: v.fallback(v.boolean(), true),
});
export type Settings = v.InferOutput<typeof Settings>;

export function readSettings(scope?: vscode.Uri): Settings {
  return v.parse(Settings, vscode.workspace.getConfiguration(undefined, scope).get('sparkloop'));
}

export function callerFor(scope?: vscode.Uri): Caller {
  const { javaHome, mavenPath } = readSettings(scope);
  return { env: environmentForJobs(), javaHome, mavenPath };
}
