import * as vscode from 'vscode';
import type { Failure, Location, Problem } from '../../common/errors';
import { peekText } from '../../common/text';
import { CONFIG_FILE } from '../../project/config/read';
import type { Run } from '../../runs/run';
import { offerNames } from './name-fixes';
import type { OpenProject } from '../workspace/open-project';
import type { Workspace } from '../workspace/workspace';

const SOURCE_LIMIT = 2 ** 20;

type ShownProblem = Problem & Pick<Failure, 'fix'>;

/** Fills Problems from each project's latest build and run, and from its sparkloop.json. */
export function showProblems(workspace: Workspace): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection('sparkloop');
  const latest = new WeakMap<OpenProject, Run>();
  let shown = '';

  const update = (): void => {
    const found = workspace.projects.map((project) => ({
      project,
      problems: [...problemsOf(project.failure, latest.get(project)), ...project.checkProblems],
    }));
    // Setting the same problems again would undo the editor's tracking of lines that have moved since.
    const key = JSON.stringify(found.map(({ problems }) => problems));
    if (key === shown) return;
    shown = key;
    collection.clear();
    collection.set(
      found.flatMap(({ project, problems }) =>
        problems.flatMap((problem) => (problem.location ? [entry(project, problem, problem.location)] : [])),
      ),
    );
  };

  return vscode.Disposable.from(
    collection,
    workspace.onDidChange(update),
    workspace.onDidChangeRun(({ project, run }) => {
      const hasBuildResult = run.problems !== undefined || run.failure?.location || run.state === 'RUNNING';
      if (!hasBuildResult || run.createdAt < (latest.get(project)?.createdAt ?? '')) return;
      latest.set(project, run);
      project.checkProblems = [];
    }),
  );
}

function problemsOf(configFailure: Failure | undefined, run: Run | undefined): ShownProblem[] {
  const problems: ShownProblem[] = [...(run?.problems ?? [])];
  // A run's complaint about sparkloop.json would outlast the mending of the file.
  const runFailure = run?.failure?.location?.file.endsWith(CONFIG_FILE) ? undefined : run?.failure;
  for (const failure of [configFailure, runFailure]) {
    if (!failure?.location) continue;
    const { message, remedy, location, fix } = failure;
    const isListed = problems.some(
      (other) =>
        other.severity === 'error' &&
        other.location?.file === location.file &&
        other.location.line === location.line,
    );
    if (!isListed)
      problems.push({
        severity: 'error',
        message: remedy ? `${message}\n${remedy}` : message,
        location,
        fix,
      });
  }
  return problems;
}

function entry(
  project: OpenProject,
  problem: ShownProblem,
  location: Location,
): [vscode.Uri, vscode.Diagnostic[]] {
  const uri = project.uriOf(location.file);
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const severity = problem.severity === 'error' ? Error : Warning;
  const diagnostic = new vscode.Diagnostic(rangeOf(location), problem.message, severity);
  diagnostic.source = 'Sparkloop';
  if (problem.fix) offerNames(diagnostic, problem.fix.wrong, [problem.fix.right]);
  return [uri, [diagnostic]];
}

/** The whole line, or the word at the column. javac points at the dot before a member. */
function rangeOf(location: Location): vscode.Range {
  const start = positionOf(location);
  const text = peekText(location.file, SOURCE_LIMIT)?.split(/\r\n?|\n/, start.line + 1)[start.line] ?? '';
  if (location.column === undefined) {
    return new vscode.Range(start.line, text.search(/\S|$/), start.line, text.trimEnd().length);
  }
  const word = /^\.?[\p{L}\p{N}_$]+/u.exec(text.slice(start.character));
  return new vscode.Range(start, start.translate(0, word?.[0].length ?? 1));
}

export function positionOf({ line, column = 1 }: Location): vscode.Position {
  return new vscode.Position(Math.max(0, line - 1), Math.max(0, column - 1));
}
