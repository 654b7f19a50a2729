export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function repeat(times: number, measure: (turn: number) => Promise<number>): Promise<number[]> {
  const samples: number[] = [];
  for (let turn = 1; turn <= times; turn++) samples.push(await measure(turn));
  return samples;
}

export function quantile(samples: number[], share: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const [below = NaN, above = NaN] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (above - below) * (position % 1);
}

export function median(samples: number[]): number {
  return quantile(samples, 0.5);
}

/** The median, with the 10th and 90th percentiles as its spread. `unit` turns a sample into what is shown. */
function spread(samples: number[], unit: (sample: number) => number, digits: number): string {
  const [middle, ...ends] = [0.5, 0.1, 0.9].map((share) => unit(quantile(samples, share)));
  const range = ends.sort((a, b) => a - b).map((end) => end.toFixed(digits));
  return `${middle?.toFixed(digits) ?? ''}${samples.length > 1 ? ` (${range.join(' to ')})` : ''}`;
}

export function report(measure: string, samples: number[], baseline?: number[]): void {
  const ratio = baseline ? `${spread(samples, (sample) => median(baseline) / sample, 1)} ×` : '';
  reportFigure(measure, `${`${spread(samples, (sample) => sample, 0)} ms`.padEnd(30)}${ratio}`);
}

export function reportFigure(measure: string, figure: string): void {
  console.log(`${measure.padEnd(52)}${figure}`.trimEnd());
}
