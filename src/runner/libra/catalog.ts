import * as v from 'valibot';
import { UserError } from '../../common/errors';
import type { CatalogReader } from '../data/catalog';
import { type Column, isNested, quoteName } from '../data/data-table';
import type { Endpoint } from '../http/client';
import { sendStatement } from './api';

const NAME_CHARACTERS = 'abcdefghijklmnopqrstuvwxyz0123456789_'.split('');

const Rows = v.array(v.array(v.nullable(v.string())));

/**
 * Reads the catalog of Libra's shared session. Libra answers SQL with its first 20 rows as text, each in brackets
 * and with no quoting. So rows are fetched as one JSON value, and a long list of names in parts.
 */
export function libraCatalog(endpoint: Endpoint, signal: AbortSignal): CatalogReader {
  async function ask(code: string): Promise<{ lines: string[]; total: number }> {
    const { state, result, error } = await sendStatement(endpoint, { kind: 'sql', code }, signal);
    if (state === 'FAILED') throw new UserError(`The server could not answer. ${error?.trim() ?? ''}`);
    const lines = (result ?? '').split(/\r?\n/).flatMap((line) => /^\[(.*)\]$/s.exec(line)?.slice(1) ?? []);
    return { lines, total: Number(/(\d+)(?: rows)?\s*$/.exec(result ?? '')?.[1] ?? lines.length) };
  }

  async function linesFrom(command: string, prefix: string): Promise<Set<string>> {
    const { lines, total } = await ask(prefix === '' ? command : `${command} like '${prefix}*'`);
    const found = new Set(lines);
    if (found.size < total && prefix !== '')
      for (const line of (await ask(`${command} like '${prefix}'`)).lines) found.add(line);
    for (const next of NAME_CHARACTERS) {
      if (found.size >= total) return found;
      for (const line of await linesFrom(command, prefix + next)) found.add(line);
    }
    if (found.size >= total) return found;
    throw new UserError(`The server lists only ${found.size} of ${total} names.`, {
      remedy: `Run "${command}" with a LIKE pattern.`,
    });
  }

  return {
    show: async (command) => [...(await linesFrom(command, ''))].map((line) => line.split(',')),
    async rows(table, limit) {
      const described = await ask(`select typeof(first(struct(*))) from (select * from ${table} limit 0)`);
      const columns = columnsOfStruct(described.lines[0] ?? '');
      if (limit === 0) return { columns, rows: [], isCut: false };
      const cells = columns.map(
        ({ name, type }) =>
          `${type === 'binary' ? 'hex' : isNested(type) ? 'to_json' : 'string'}(${quoteName(name)})`,
      );
      const { lines } = await ask(
        `select to_json(collect_list(array(${cells.join(', ')}))) from (select * from ${table} limit ${limit + 1})`,
      );
      const rows = v.parse(Rows, JSON.parse(lines[0] ?? '[]'));
      return { columns, rows: rows.slice(0, limit), isCut: rows.length > limit };
    },
  };
}

/** Takes a type such as struct<a:int,b:map<string,decimal(9,2)>>. */
function columnsOfStruct(type: string): Column[] {
  const fields = [''];
  let depth = 0;
  for (const character of type.slice('struct<'.length, -1)) {
    depth += Number('<('.includes(character)) - Number('>)'.includes(character));
    if (character === ',' && depth === 0) fields.push('');
    else fields.push((fields.pop() ?? '') + character);
  }
  return fields.filter(Boolean).map((field) => {
    const colon = field.indexOf(':');
    return { name: field.slice(0, colon), type: field.slice(colon + 1), nullable: true };
  });
}
