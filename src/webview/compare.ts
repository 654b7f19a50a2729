const collator = new Intl.Collator(undefined, { numeric: true });

/** Orders two cells as Spark does: NULL first, and NaN after all other numbers. */
export function compareCells(a: string | null, b: string | null, areNumbers: boolean): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  if (!areNumbers) return collator.compare(a, b);
  const [x, y] = [Number(a), Number(b)];
  if (Number.isNaN(x) || Number.isNaN(y)) return Number(Number.isNaN(x)) - Number(Number.isNaN(y));
  // A bigint or a decimal has more digits than a double.
  return x === y ? collator.compare(a, b) * (x < 0 ? -1 : 1) : Math.sign(x - y);
}
