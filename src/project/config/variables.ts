import { type Environment, valueIn } from '../../common/environment';

const VARIABLE = /\$(\$?)\{(workspaceFolder|env:([^{}]*))\}/g;

export interface Unset {
  name: string;
  /** The keys that lead to the text that names it. */
  path: string[];
}

/** Replaces the variables in all the texts of a value. One that is not set stays as it is, and is noted. */
export function substitute(
  value: unknown,
  root: string,
  env: Environment,
  unset: Unset[],
  path: string[] = [],
): unknown {
  if (typeof value === 'string') {
    return value.replace(VARIABLE, (all, escape: string, _: string, name: string | undefined) => {
      if (escape) return all.slice(1);
      if (name === undefined) return root;
      const found = valueIn(env, name);
      if (found === undefined) unset.push({ name, path });
      return found ?? all;
    });
  }
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(
    ([key, inner]) => [key, substitute(inner, root, env, unset, [...path, key])] as const,
  );
  return Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

/** How to write a text in sparkloop.json so that nothing in it is replaced. */
export function escapeVariables(text: string): string {
  return text.replace(/\$(?=\{(?:workspaceFolder|env:[^{}]*)\})/g, '$$$$');
}
