import * as v from 'valibot';

/** A column of state. A struct has its fields, an array its element, and a map its key and value. */
export interface Column {
  name: string;
  type: string;
  fields?: Column[];
}

export const Column: v.GenericSchema<Column> = v.object({
  name: v.string(),
  type: v.string(),
  fields: v.optional(v.array(v.lazy(() => Column))),
});

/** A DataType as Spark writes it in JSON. */
const SparkType = v.union([
  v.string(),
  v.variant('type', [
    v.object({
      type: v.literal('struct'),
      fields: v.array(v.object({ name: v.string(), type: v.unknown() })),
    }),
    v.object({ type: v.literal('array'), elementType: v.unknown() }),
    v.object({ type: v.literal('map'), keyType: v.unknown(), valueType: v.unknown() }),
    v.object({ type: v.literal('udt'), sqlType: v.unknown() }),
  ]),
]);

export function toColumn(sparkName: string, sparkType: unknown): Column {
  const name = withoutIds(sparkName);
  const type = v.parse(SparkType, sparkType);
  if (typeof type === 'string') return { name, type };
  if (type.type === 'udt') return toColumn(name, type.sqlType);
  const fields =
    type.type === 'struct'
      ? type.fields.map((field) => toColumn(field.name, field.type))
      : type.type === 'array'
        ? [toColumn('element', type.elementType)]
        : [toColumn('key', type.keyType), toColumn('value', type.valueType)];
  return { name, type: type.type, fields };
}

/** Spark numbers its expressions anew in every run, and some names show the numbers. */
export function withoutIds(text: string): string {
  return text.replace(/#\d+L?/g, '');
}

export function describeColumns(columns: Column[]): string {
  return columns.map((column) => `${column.name}: ${describeType(column)}`).join(', ');
}

function describeType({ type, fields }: Column): string {
  if (!fields) return type;
  return `${type}<${type === 'struct' ? describeColumns(fields) : fields.map(describeType).join(', ')}>`;
}
