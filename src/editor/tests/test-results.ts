import { StringDecoder } from 'node:string_decoder';
import * as vscode from 'vscode';
import { describeFailure, toFailure } from '../../common/errors';
import { parseContent } from '../../runner/attachments/attachments';
import type { FileCoverage } from '../../runner/attachments/coverage';
import type { TestResult } from '../../runner/tests/test-result';
import { describeEnd } from '../../runs/record/status-lines';
import type { OutputStream, Run } from '../../runs/run';
import { positionOf } from '../source/diagnostics';
import { isLive } from '../status/run-labels';
import type { OpenProject } from '../workspace/open-project';
import type { ProjectRun, Workspace } from '../workspace/workspace';
import type { TestTree } from './test-tree';

/** The editor's terminal for a test run keeps all that it is given in memory. */
const SHOWN_BYTES = 2 * 2 ** 20;

/** Shows a run of the service as a test run of the editor, until it ends. */
export class TestResults {
  private readonly details = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();

  constructor(
    private readonly tree: TestTree,
    private readonly workspace: Workspace,
  ) {}

  /** `asked` are the items that are marked as broken if the run fails before it has a result. */
  async show(started: ProjectRun, shown: vscode.TestRun, asked: readonly vscode.TestItem[]): Promise<void> {
    const { project } = started;
    const stopping = shown.token.onCancellationRequested(
      () => void project.service.call('stopRun', { id: started.run.id }).catch(() => undefined),
    );
    try {
      const [run] = await Promise.all([this.showResults(started, shown), showOutput(started, shown)]);
      if (run.state === 'FAILED' && !run.testCounts?.failed)
        for (const item of asked) shown.errored(item, new vscode.TestMessage(describeEnd(run).join('\n')));
      if (run.hasCoverage) {
        const files = parseContent(
          'coverage',
          await project.service.call('getAttachment', { id: run.id, name: 'coverage' }),
        );
        for (const file of files ?? []) shown.addCoverage(this.coverageOf(project, file));
      }
    } catch (error) {
      for (const item of asked)
        shown.errored(item, new vscode.TestMessage(describeFailure(toFailure(error))));
    } finally {
      stopping.dispose();
      shown.end();
    }
  }

  linesOf(file: vscode.FileCoverage): vscode.StatementCoverage[] {
    return this.details.get(file) ?? [];
  }

  private async showResults(started: ProjectRun, shown: vscode.TestRun): Promise<Run> {
    const { project } = started;
    const reported = new Set<vscode.TestItem>();
    for (let count = 0; ;) {
      const run = await this.workspace.until(started, (now) => !isLive(now) || countOf(now) > count);
      const content = await project.service.call('getAttachment', { id: run.id, name: 'tests', from: count });
      for (const result of parseContent('tests', content) ?? []) {
        const item = this.tree.itemFor(project, result);
        if (result.status === 'failed')
          shown.failed(item, messageOf(project, result, item), result.durationMs);
        else if (result.status === 'skipped') shown.skipped(item);
        else shown.passed(item, result.durationMs);
        reported.add(item);
        count++;
      }
      if (isLive(run)) continue;
      const { filters = [], failed } = run.request.tests ?? {};
      if (run.state !== 'KILLED' && !failed && !filters.some((filter) => filter.includes('#')))
        this.tree.dropMissing(reported);
      return run;
    }
  }

  private coverageOf(project: OpenProject, { file, lines }: FileCoverage): vscode.FileCoverage {
    const statements = lines.map(({ line, isCovered, branches, coveredBranches }) => {
      const taken = Array.from(
        { length: branches },
        (_, index) => new vscode.BranchCoverage(index < coveredBranches),
      );
      return new vscode.StatementCoverage(isCovered, positionOf({ file, line }), taken);
    });
    const coverage = vscode.FileCoverage.fromDetails(project.uriOf(file), statements);
    this.details.set(coverage, statements);
    return coverage;
  }
}

function countOf({ testCounts }: Run): number {
  return testCounts ? testCounts.passed + testCounts.failed + testCounts.skipped : 0;
}

function messageOf(project: OpenProject, result: TestResult, item: vscode.TestItem): vscode.TestMessage {
  const { message = '', stack, output, expected, actual, file, line } = result;
  const shown =
    expected === undefined || actual === undefined
      ? new vscode.TestMessage([message, stack, output && `Output:\n${output}`].filter(Boolean).join('\n'))
      : vscode.TestMessage.diff(message, expected, actual);
  if (file !== undefined && line !== undefined)
    shown.location = new vscode.Location(project.uriOf(file), positionOf({ file, line }));
  else if (item.uri && item.range) shown.location = new vscode.Location(item.uri, item.range);
  return shown;
}

async function showOutput({ project, run }: ProjectRun, shown: vscode.TestRun): Promise<void> {
  const decoders = new Map<OutputStream, StringDecoder>();
  let printedBytes = 0;
  const append = (text: string): void => shown.appendOutput(text.replace(/\r?\n/g, '\r\n'));
  await project.service.call(
    'readOutput',
    { id: run.id, from: 0, follow: true },
    {
      onOutput({ stream, bytes }) {
        const isPrinted = stream === 'stdout' || stream === 'stderr';
        if (stream === 'build' || (isPrinted && printedBytes > SHOWN_BYTES)) return;
        const decoder = decoders.get(stream) ?? new StringDecoder();
        decoders.set(stream, decoder);
        append(decoder.write(bytes));
        if (isPrinted && (printedBytes += bytes.length) > SHOWN_BYTES)
          append(`\nThe rest of what the tests print is with run ${run.id} in the Jobs view.\n`);
      },
    },
  );
}
