import * as v from 'valibot';
import { classKind } from './class';
import type { LibraProgram, ProgramKind, ScriptFormat } from './program-kind';
import { pythonKind } from './python';
import { sqlKind } from './sql';
import { testKind } from './test';
import { UserError } from '../../../common/errors';

/** The kinds of program, each under the `kind` that its schema has. */
const KINDS = {
  class: classKind,
  python: pythonKind,
  sql: sqlKind,
  test: testKind,
};

const SCHEMAS = Object.values(KINDS).map(({ schema }) => schema);

/** What a job runs. */
export const Program = v.variant('kind', SCHEMAS);
export type Program = v.InferOutput<typeof Program>;

export const KindName = v.picklist(SCHEMAS.map(({ entries }) => entries.kind.literal));
export type KindName = v.InferOutput<typeof KindName>;

/** The kind of a program, or of a run. */
export function kindOf({ kind }: { kind: KindName }): ProgramKind<Program> {
  return KINDS[kind];
}

export function mainClassOf(program: Program): string | undefined {
  return kindOf(program).mainClass?.(program);
}

export function primaryFileOf(program: Program): string | undefined {
  return kindOf(program).primaryFile?.(program);
}

/** Throws for a kind that Libra cannot run, which `chooseMode` refuses for such a target beforehand. */
export function libraProgramOf(program: Program): LibraProgram {
  const { servers, label } = kindOf(program);
  if (servers.libra) return servers.libra(program);
  throw new UserError(`${label} cannot run on a Libra.`, {
    remedy: 'Choose another target.',
    wrongCall: true,
  });
}

const SCRIPT_FORMATS = KindName.options.flatMap((kind) => kindOf({ kind }).script ?? []);

export const SCRIPT_EXTENSIONS = SCRIPT_FORMATS.map(({ extension }) => extension);

/** How to read a file as a program, if its extension is that of a script. */
export function scriptFormatOf(file: string): ScriptFormat<Program> | undefined {
  return SCRIPT_FORMATS.find(({ extension }) => file.toLowerCase().endsWith(extension));
}
