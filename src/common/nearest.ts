import { distance } from 'fastest-levenshtein';

/** The candidates most like `wanted`, best first. A dotted name is also matched by its last part. */
export function nearest(wanted: string, candidates: readonly string[], limit = 3): string[] {
  const lastPart = (name: string): string => name.slice(name.search(/[^.$]*$/));
  const score = (name: string): number => {
    const [a, b] = [wanted.toLowerCase(), name.toLowerCase()];
    return Math.min(distance(a, b), distance(lastPart(a), lastPart(b)) + 0.5);
  };
  return [...new Set(candidates)]
    .map((name) => ({ name, score: score(name) }))
    .sort((a, b) => a.score - b.score)
    .slice(0, limit)
    .map(({ name }) => name);
}
