import { test } from 'vitest';
import { assembly, expectBundlesChosen, shade } from '../support/bundles';
import { expectMainsAsCompiled } from '../support/discovery';
import { compareRandomEdits, JAVA, SCALA } from '../support/random-edits';
import { expectConstantFollowed } from '../support/scala';

test('the bundle is chosen however it is named', () =>
  expectBundlesChosen({
    replaced: shade(''),
    attached: shade(
      '<shadedArtifactAttached>true</shadedArtifactAttached><createSourcesJar>true</createSourcesJar>',
    ),
    elsewhere: shade('<outputFile>out/job.jar</outputFile>'),
    unattached: assembly(
      '<attach>false</attach><finalName>all</finalName><appendAssemblyId>false</appendAssemblyId>',
    ),
  }));

test('many random edits to Java give the same classes incrementally as from scratch', () =>
  compareRandomEdits(JAVA, 100));

test('random edits to Scala give the same classes incrementally as from scratch', () =>
  compareRandomEdits(SCALA, 30));

// Scala 2.11 needs a compiler bridge built from source, and does not report who uses a constant.
test('Scala 2.11 compiles warm and follows a constant', () => expectConstantFollowed('2.11.12'));

test('Scala 2.12.10, which does not link with the prebuilt bridge, compiles warm', () =>
  expectConstantFollowed('2.12.10'));

test('the mains found in source are those that javac and Scala 2.12 make', () =>
  expectMainsAsCompiled('2.12.18'));
