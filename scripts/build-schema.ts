import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { toJsonSchema } from '@valibot/to-json-schema';
import { ConfigFile } from '../src/project/config/schema';

/** Writes the JSON Schema with which editors complete and check sparkloop.json. */
export async function buildSchema(file = 'dist/sparkloop.schema.json'): Promise<void> {
  // JSON Schema cannot say what a function checks. Those checks are made when the file is read.
  const schema = toJsonSchema(ConfigFile, { errorMode: 'ignore' });
  const forEditors = { title: 'sparkloop.json', allowComments: true, allowTrailingCommas: true };
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, `${JSON.stringify({ ...schema, ...forEditors }, undefined, 2)}\n`);
}
