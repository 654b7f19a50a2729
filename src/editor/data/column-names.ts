import { nearest } from '../../common/nearest';
import type { Call, StringLiteral } from '../../project/discovery/calls';
import type { NestedColumn } from '../../runner/attachments/datasets';
import { quoteName } from '../../runner/data/data-table';
import type { NotedSource } from './noted-source';
import { type KnownSchema, schemaBefore, schemaOfArgument, schemaOfVariable } from './schemas';

const TAKES_SQL = /^(?:expr|selectExpr|filter|where)$/;
const TAKES_OTHER_TEXT =
  /^(?:lit|typedLit|as|alias|name|when|println|printf|format|options?|mode|save(?:AsTable)?|csv|json|parquet|orc|text|insertInto|writeTo|toDF|hint|explain|create\w*View)$/;
const JOINS = /^(?:join|joinWith)$/;

/** These fail for a name that their Dataset lacks. `drop` and `withColumnRenamed` do not. */
const NEED_THEIR_NAMES = /^(?:select|withColumn|groupBy|rollup|cube|agg|filter|where|orderBy|sort|col)$/;
const TAKE_NAMES_AS_STRINGS = /^(?:select|groupBy|rollup|cube|orderBy|sort|col)$/;

/** Spark also looks for their names among the columns that earlier steps dropped. */
const SEE_HIDDEN_COLUMNS = /^(?:filter|where|orderBy|sort)$/;

/** Spark takes these for functions, or for columns that it hides, such as _metadata. */
const ALWAYS_THERE = /^(?:_.*|current_\w+|user|session_user|grouping__id)$/i;

/** A string that names columns, with the step whose Dataset has them. */
interface ColumnString {
  step: Call;
  /** The call that takes the string itself, which may be the step. */
  taker: Call;
  schema: KnownSchema;
  isSql: boolean;
}

export interface Completions {
  /** The offsets of the text that a name replaces. */
  start: number;
  end: number;
  names: { column: NestedColumn; text: string }[];
}

export interface UnknownName {
  start: number;
  end: number;
  name: string;
  nearest: string[];
}

export function completionsAt(noted: NotedSource, offset: number): Completions | undefined {
  const literal = noted.source.strings.find(({ start, end }) => start <= offset && offset <= end);
  const found = literal && columnString(noted, literal);
  if (!literal || !found) return undefined;
  const { step, schema, isSql } = found;
  const otherSide = JOINS.test(step.name) ? (schemaOfArgument(noted, step)?.columns ?? []) : [];
  const typed = literal.text.slice(0, offset - literal.start);
  // In SQL, an odd number of quotes means that this is the text of a value.
  if (isSql && typed.split("'").length % 2 === 0) return undefined;
  const path = (isSql ? (/[\p{L}\p{N}_.]*$/u.exec(typed)?.[0] ?? '') : typed).split('.');
  const start = offset - (path.pop() ?? '').length;
  const all = [...schema.columns, ...otherSide];
  // A first part that is no column may be an alias of the Dataset.
  const columns =
    fieldsUnder(all, path) ?? (named(all, path[0] ?? '') ? undefined : fieldsUnder(all, path.slice(1))) ?? [];
  const needsQuotes = isSql ? /[^\w]|^\d/ : /[.`]/;
  return {
    start,
    end: offset + (/^[\p{L}\p{N}_]*/u.exec(literal.text.slice(offset - literal.start))?.[0].length ?? 0),
    names: [...new Map(columns.map((column) => [column.name, column])).values()].map((column) => ({
      column,
      text: JSON.stringify(needsQuotes.test(column.name) ? quoteName(column.name) : column.name).slice(1, -1),
    })),
  };
}

/** The names in calls that were typed since the run, and that Spark is certain to refuse. */
export function unknownNames(noted: NotedSource): UnknownName[] {
  const { source } = noted;
  return source.strings.flatMap((literal) => {
    const isWhole =
      literal.interpolator === '$' ||
      (/^[(,]$/.test(source.textAt(literal.at - 1)) && /^[),]$/.test(source.textAt(literal.at + 1)));
    const isPlain =
      /^\$?$/.test(literal.interpolator) && /^[\p{L}\p{N}_ ]+(?:\.[\p{L}\p{N}_ ]+)*$/u.test(literal.text);
    const found =
      isWhole && isPlain && source.callsAround(literal.at).some((call) => noted.isEdited(call))
        ? columnString(noted, literal)
        : undefined;
    return (found && mustExist(noted, literal, found) && unknownPart(literal, found)) || [];
  });
}

function columnString(noted: NotedSource, literal: StringLiteral): ColumnString | undefined {
  const { source } = noted;
  const around = source.callsAround(literal.at).filter(({ at }) => source.blockOf(literal.at) < at);
  const [taker] = around;
  const isColumn = literal.interpolator === '$';
  if (!taker || (!isColumn && TAKES_OTHER_TEXT.test(taker.name))) return undefined;
  // In Scala, orders("id") is a column of that Dataset.
  const applied = !isColumn && taker.receiver === undefined ? schemaOfVariable(noted, taker.at) : undefined;
  if (applied) return { step: { ...taker, name: 'col' }, taker, schema: applied, isSql: false };
  for (const step of around) {
    const schema = schemaBefore(noted, step);
    if (!schema) continue;
    // The methods of a Column take values, as in col("a").equalTo("text").
    if (!isColumn && taker !== step && typeof taker.receiver === 'object' && taker.name !== 'col')
      return undefined;
    return { step, taker, schema, isSql: !isColumn && TAKES_SQL.test(taker.name) };
  }
  return undefined;
}

function mustExist(
  noted: NotedSource,
  literal: StringLiteral,
  { step, taker, schema, isSql }: ColumnString,
): boolean {
  const { source } = noted;
  if (isSql || !schema.isSure || !NEED_THEIR_NAMES.test(step.name) || !noted.isEdited(step)) return false;
  const isFunction = (call: Call): boolean =>
    call.receiver === undefined || /^(?:functions|F|f|sf)$/.test(source.textAt(call.at - 2));
  const isName =
    literal.interpolator === '$' ||
    (taker.at === step.at
      ? TAKE_NAMES_AS_STRINGS.test(step.name)
      : /^col(?:umn)?$/.test(taker.name) && isFunction(taker));
  const inStep = (at: number): boolean => step.at < at && at <= step.last;
  // A subquery has columns of its own, and a step may name what it has just given an alias.
  const hasOtherScope = source.calls.some(
    (call) =>
      inStep(call.at) &&
      (/^(?:outer|scalar|exists|isin)$/.test(call.name) ||
        (call.at < literal.at &&
          literal.at <= call.last &&
          NEED_THEIR_NAMES.test(call.name) &&
          !isFunction(call))),
  );
  const head = literal.text.split('.')[0]?.toLowerCase() ?? '';
  const isAliased = source.strings.some(
    ({ at, text }) =>
      inStep(at) &&
      at !== literal.at &&
      text.toLowerCase().includes(head) &&
      !/^col(?:umn)?$/.test(source.textAt(at - 2)) &&
      step.name !== 'withColumn',
  );
  const aliasesByVariable = source.calls.some(
    ({ at, name }) =>
      inStep(at) &&
      at < literal.at &&
      /^(?:as|alias|name)$/.test(name) &&
      source.tokens[at + 2]?.kind !== 'literal',
  );
  const mayBeHidden =
    SEE_HIDDEN_COLUMNS.test(step.name) &&
    (schema.hidden?.some((name) => name.toLowerCase() === head) ?? true);
  return (
    isName && !hasOtherScope && !isAliased && !aliasesByVariable && !mayBeHidden && !ALWAYS_THERE.test(head)
  );
}

function unknownPart({ text, start }: StringLiteral, { schema }: ColumnString): UnknownName | undefined {
  const path = text.split('.');
  // The first of several parts may be an alias of the Dataset, and not a column.
  if (path.length > 1 && (!named(schema.columns, path[0] ?? '') || named(schema.columns, path[1] ?? '')))
    return undefined;
  let offset = start;
  for (const [depth, name] of path.entries()) {
    const columns = fieldsUnder(schema.columns, path.slice(0, depth));
    if (!columns) return undefined;
    if (!named(columns, name))
      return {
        start: offset,
        end: offset + name.length,
        name,
        nearest: nearest(
          name,
          columns.map((column) => column.name),
        ),
      };
    offset += name.length + 1;
  }
  return undefined;
}

function named(columns: NestedColumn[], name: string): NestedColumn | undefined {
  return columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
}

function fieldsUnder(columns: NestedColumn[], path: string[]): NestedColumn[] | undefined {
  return path.reduce<NestedColumn[] | undefined>(
    (level, name) => level && named(level, name)?.fields,
    columns,
  );
}
