import { expect, test } from 'vitest';
import { hasCondaForge } from '../../scripts/installs';
import { sbtEnv } from '../support/build-tools';
import { realBuild, SBT_BUILD } from '../support/real-build';
import { verdictsIn } from '../support/shop-tests';

test.skipIf(!hasCondaForge)(
  'an sbt build with sbt-buildinfo and shade rules tests and runs warm',
  async () => {
    const build = realBuild(SBT_BUILD, sbtEnv());
    const verdicts = async () => verdictsIn(await build.cli.json(['test', 'core.*']));
    const all = (status) => ({ 'in ScalaTest': status, 'in MUnit': status, 'in specs2': status });
    expect(await verdicts()).toEqual(all('passed'));
    await build.expectWarmLoop();
    await build.expectJarOfTool();
    expect(await verdicts()).toEqual(all('failed'));
  },
);
