import { cpSync } from 'node:fs';

// test/matrix/getting-started.test.ts takes these as it follows the page.
for (const name of ['edit', 'preview', 'test'])
  cpSync(`test-results/Maven-${name}.png`, `docs/pictures/${name}.png`);
