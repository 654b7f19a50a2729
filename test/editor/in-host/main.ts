import { renameSync, writeFileSync } from 'node:fs';
import { cases } from './cases';
import { outputText } from './host';

/** VS Code calls this. Each case builds on the one before, so the first failure ends the suite. */
export async function run() {
  const results = Object.fromEntries(Object.keys(cases).map((name) => [name, 'not reached']));
  for (const [name, check] of Object.entries(cases)) {
    try {
      await check();
      results[name] = 'passed';
    } catch (error) {
      results[name] = `${error.stack}\nThe output channel showed:\n${outputText()}`;
      break;
    }
  }
  const file = process.env.SPARKLOOP_TEST_RESULTS;
  writeFileSync(`${file}.part`, JSON.stringify(results));
  renameSync(`${file}.part`, file);
}
