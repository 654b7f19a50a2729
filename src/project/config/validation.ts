import * as v from 'valibot';
import { Flag, listOf, Name, notList, optional, Scalar, section, Text } from './values';

function isPattern(text: string): boolean {
  try {
    return Boolean(new RegExp(text));
  } catch {
    return false;
  }
}

const Amount = v.pipe(
  Scalar,
  v.regex(/^\d+(?:\.\d+)?\s*(?:[kmgt]b?)?$/i, 'must be a number, or a size such as "4g".'),
);

const condition = {
  setting: v.pipe(Name, v.description('A Spark setting.')),
  isSet: optional(Flag, 'Whether it must be set, or must not be.'),
  matches: optional(
    v.pipe(Scalar, v.check(isPattern, 'must be a regular expression.')),
    'A regular expression for its whole value.',
  ),
  atLeast: optional(Amount, 'Its least value: a number, or a size such as "4g".'),
  atMost: optional(Amount, 'Its greatest value.'),
};
const Condition = section(condition);
export type Condition = v.InferOutput<typeof Condition>;

const OwnRule = section({
  key: v.pipe(Name, v.description('The name under which the rule is reported, and can be ignored.')),
  ...condition,
  when: optional(notList(Condition), 'The rule applies only where this setting is set and meets this.'),
  message: optional(Text, 'What to say when the rule is not passed.'),
  severity: optional(
    v.picklist(['error', 'warning'], 'must be "error" or "warning".'),
    'A warning never stops a run.',
  ),
});
export type OwnRule = v.InferOutput<typeof OwnRule>;

export const Validation = section({
  mode: optional(Name, 'With "develop" a failed check only warns. With anything else it stops the run.'),
  ignore: optional(listOf(Name), 'The keys of rules to skip.'),
  rules: optional(listOf(notList(OwnRule)), "The project's own rules."),
});
export type Validation = v.InferOutput<typeof Validation>;
