import * as v from 'valibot';
import { nearest } from '../../common/nearest';

// The pieces that sparkloop.json's schema is made of. In a message, a second line is the remedy.

/** To valibot a list is an object too, whose keys are "0", "1" and so on. */
export function notList<Schema extends v.GenericSchema>(
  schema: Schema,
): v.GenericSchema<unknown, v.InferOutput<Schema>> {
  const isObject = (input: unknown): boolean =>
    typeof input === 'object' && input !== null && !Array.isArray(input);
  return v.pipe(v.unknown(), v.check(isObject, 'must be an object, in { }.'), schema);
}

/** An object with no keys but these. */
export function section<Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, v.ErrorMessage<v.StrictObjectIssue>> {
  const keys = Object.keys(entries);
  return v.strictObject(entries, ({ expected, input }: v.StrictObjectIssue) =>
    expected === 'never'
      ? `is not a known key.\nDid you mean "${nearest(String(input), keys, 1).join()}"? The keys here are ${keys.join(', ')}.`
      : 'is missing.',
  );
}

export function optional<Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): v.OptionalSchema<v.GenericSchema<unknown, v.InferOutput<Schema>>, undefined> {
  return v.optional(v.pipe(schema, v.description(description)));
}

export function listOf<Item extends v.GenericSchema>(item: Item): v.ArraySchema<Item, string> {
  return v.array(item, 'must be a list, in [ ].');
}

export const Text = v.pipe(
  v.string('must be text, in double quotes.'),
  v.check((text) => !text.includes('\0'), 'must not hold a NUL character.'),
);

export const Name = v.pipe(Text, v.regex(/\S/, 'must not be empty.'), v.trim());

export const Flag = v.boolean('must be true or false, with no quotes.');

/** Spark takes every value as text. */
export const Scalar = v.pipe(
  v.union([Text, v.number(), v.boolean()], 'must be text, a number, true or false.'),
  v.transform(String),
);

export const Numeric = v.pipe(
  v.union([v.number(), v.string()], 'must be a number.'),
  v.transform(Number),
  v.finite('must be a number.'),
);

export function wholeNumber(least: number, most: number): v.GenericSchema<unknown, number> {
  return v.pipe(
    Numeric,
    v.check(
      (number) => Number.isInteger(number) && number >= least && number <= most,
      `must be a whole number from ${least} to ${most}.`,
    ),
  );
}

export const Conf = notList(v.record(Name, Scalar));

const VariableName = v.pipe(
  Name,
  v.check((name) => !name.includes('='), 'is not the name of a variable.\nWrite it as in "NAME": "value".'),
);

export const Variables = notList(v.record(VariableName, Scalar));
