import { join } from 'node:path';
import * as v from 'valibot';
import { readStored, writePrivately } from '../../common/files';
import type { Attachment } from './attachment';

const FILE = 'coverage.json';

/** A line that has code. */
export const LineCoverage = v.object({
  line: v.number(),
  isCovered: v.boolean(),
  branches: v.number(),
  coveredBranches: v.number(),
});
export type LineCoverage = v.InferOutput<typeof LineCoverage>;

export const FileCoverage = v.object({ file: v.string(), lines: v.array(LineCoverage) });
export type FileCoverage = v.InferOutput<typeof FileCoverage>;

const Stored = v.object({ version: v.literal(1), files: v.array(FileCoverage) });

const facts = { hasCoverage: v.optional(v.boolean()) };

const event = v.object({ type: v.literal('coverage'), files: v.array(FileCoverage) });

/** Which lines of the main sources a run's tests reached. Each of the run's JVMs adds to it. */
export const coverage = {
  facts,
  event,
  content: v.array(FileCoverage),
  open(run) {
    let linesByFile: Map<string, LineCoverage[]> | undefined;
    return {
      receive({ files }) {
        linesByFile ??= new Map();
        for (const { file, lines } of files) linesByFile.set(file, merge(linesByFile.get(file) ?? [], lines));
        return undefined;
      },
      finish() {
        if (!linesByFile) return;
        const files = [...linesByFile]
          .map(([file, lines]) => ({ file, lines }))
          .sort((a, b) => (a.file < b.file ? -1 : 1));
        writePrivately(join(run.folder, FILE), JSON.stringify({ version: 1, files }));
        run.update({ hasCoverage: true });
      },
    };
  },
  read: (folder) => readStored(join(folder, FILE), Stored)?.files,
} satisfies Attachment<typeof facts, v.InferOutput<typeof event>, FileCoverage[]>;

/** Two JVMs may have taken different branches, so a line's count is one that was surely reached. */
function merge(earlier: LineCoverage[], later: LineCoverage[]): LineCoverage[] {
  const known = new Map(earlier.map((line) => [line.line, line]));
  return later.map((line) => ({
    ...line,
    isCovered: line.isCovered || known.get(line.line)?.isCovered === true,
    coveredBranches: Math.max(line.coveredBranches, known.get(line.line)?.coveredBranches ?? 0),
  }));
}
