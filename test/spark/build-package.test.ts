import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BuildError } from '../../src/project/project';
import { assembly, CONFIG, expectBundlesChosen, shade, USING_CONFIG } from '../support/bundles';
import { aggregator, contentsOf, dependency, mavenProject, pom, printing, rejection } from '../support/maven';

const PACKAGING = 'Packaging with Maven';
const MAIN = 'src/main/java/Main.java';

test('Maven runs only when an input changed, and nothing stale gets into the jar', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': aggregator('app', 'common', 'broken'),
    'broken/pom.xml': pom({ name: 'broken' }),
    'broken/src/main/java/Broken.java': 'not Java',
    'common/pom.xml': pom({ name: 'common', dependencies: CONFIG }),
    'common/src/main/java/Word.java': 'public interface Word { String IS = "one"; }',
    'app/pom.xml': pom({ dependencies: dependency('test:common:1') }),
    [`app/${MAIN}`]: printing('Word.IS'),
    'app/src/main/java/Old.java': 'class Old {}',
    'app/src/main/resources/old.txt': '',
    'app/src/test/java/BrokenTest.java': 'not Java',
  });
  const first = await it.package();
  expect(first.libraries.map((jar) => basename(jar))).toEqual([
    expect.stringMatching(/^common-1-/),
    'config-1.4.3.jar',
  ]);

  await it.reopen();
  it.count(PACKAGING);
  it.write({ 'app/output/part-0': '', 'app/src/test/java/BrokenTest.java': 'still not Java' });
  const same = await it.package();
  expect([same.jar, it.count(PACKAGING)]).toEqual([first.jar, 0]);

  it.remove('app/src/main/java/Old.java');
  it.remove('app/src/main/resources');
  it.write({
    'common/src/main/java/Word.java': 'public interface Word { String IS = "two"; }',
    'app/target/classes/FromEditor.class': '',
    'app/target/results/part-0': 'written by a job',
  });
  const second = await it.package();
  expect(Object.keys(await contentsOf(second.jar))).toEqual(['Main.class']);
  expect(existsSync(join(it.root, 'app/target/results/part-0'))).toBe(true);
  it.remove('app/target');
  it.remove('common/target');
  expect([it.run(same), it.run(second)]).toEqual(['one', 'two']);
});

test('a save during the build is not taken for built, and errors have their places', async () => {
  const it = await mavenProject(onTestFinished, { 'pom.xml': pom(), [MAIN]: printing('"before"') });
  const progress = (activity) => activity === PACKAGING && it.write({ [MAIN]: printing('"during"') });
  await it.package('app', { progress });
  it.write({ [MAIN]: printing('"before"') });
  expect(it.run(await it.package())).toBe('before');

  it.write({ [MAIN]: 'class Main {\n\t\tint a = missing;\n}' });
  const error = await rejection(it.package());
  expect(error).toBeInstanceOf(BuildError);
  expect(error.problems).toEqual([
    {
      severity: 'error',
      message: expect.stringMatching(/^cannot find symbol\n.*variable missing/),
      location: { file: join(it.root, MAIN), line: 2, column: 11 },
    },
  ]);
});

test('the bundle is chosen where it is not the main artifact', () =>
  expectBundlesChosen({ renamed: shade('<finalName>fat</finalName>'), assembled: assembly('') }));

test('classes are relocated, and what the bundle leaves out stays a library', async () => {
  const plugins =
    shade(`<artifactSet><excludes><exclude>org.apache.commons:*</exclude></excludes></artifactSet>
    <relocations><relocation><pattern>com.typesafe</pattern><shadedPattern>moved</shadedPattern></relocation></relocations>`);
  const dependencies = CONFIG + dependency('org.apache.commons:commons-lang3:3.17.0');
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({ dependencies, plugins }),
    [MAIN]: USING_CONFIG,
  });
  const build = await it.compile();
  expect(it.notices).toEqual([]);
  expect(it.run(build)).toBe('moved.config.Config');
  expect(build.libraries.map((jar) => basename(jar))).toEqual([
    expect.stringMatching(/^app-libraries/),
    'commons-lang3-3.17.0.jar',
  ]);
});
