import { expect, onTestFinished, test } from 'vitest';
import { hasCondaForge } from '../../scripts/installs';
import { gradleEnv } from '../support/build-tools';
import { GRADLE_BUILD, realBuild } from '../support/real-build';
import { verdictsIn } from '../support/shop-tests';

test.skipIf(!hasCondaForge)('a Gradle build with a generator and Shadow tests and runs warm', async () => {
  const build = realBuild(GRADLE_BUILD, gradleEnv('9.3.1', onTestFinished));
  const verdicts = async () => verdictsIn(await build.cli.json(['test', 'core.*']));
  expect(await verdicts()).toEqual({ isFirst: 'passed' });
  await build.expectWarmLoop();
  await build.expectJarOfTool();
  expect(await verdicts()).toEqual({ isFirst: 'failed' });
});
