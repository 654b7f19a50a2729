import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { globSync } from 'tinyglobby';
import { expect, onTestFinished } from 'vitest';
import { readEntries } from '../../src/common/jar';
import { cliFor } from './cli';
import { repositoryRoot, scratchFolder, writeFiles } from './scratch';
import { replaceIn } from './spark-projects';
import { filesIn } from './spark-submit';

const REPORT = 'jobs/src/main/scala/jobs/Report.scala';
const DESCRIBES_JAR = /^META-INF\/(?:MANIFEST\.MF|maven\/)/;

export function buildFixture(name) {
  return filesIn(join(repositoryRoot, 'test/fixtures/builds', name));
}

/** The builds in test/fixtures/builds, as `realBuild` takes them. */
export const SBT_BUILD = {
  name: 'sbt',
  files: buildFixture('sbt'),
  version: 'build.sbt',
  broken: ['build.sbt', '.dependsOn(core)', '.dependsOn(nothing)'],
  bundle: 'jobs/target/*/jobs-assembly-*.jar',
};

export const GRADLE_BUILD = {
  name: 'Gradle',
  files: buildFixture('gradle'),
  version: 'gradle.properties',
  broken: ['core/build.gradle', 'api libs.config', 'apj libs.config'],
  bundle: 'jobs/build/libs/*-all.jar',
};

/**
 * A build of two modules, with a generator and a relocated library, and the steps that a user takes in it.
 * - `version`: the file with the version that the generator writes into a class.
 * - `broken`: a build file, a text in it, and what to put there to break it.
 * - `bundle`: a glob for the tool's shaded jar.
 */
export function realBuild({ name, files, version, broken, bundle }, env = {}) {
  const scratch = scratchFolder(onTestFinished);
  const root = join(scratch, 'my jöbs');
  const cli = cliFor(root, onTestFinished, env);
  cli.write({ ...buildFixture('sources'), ...files });
  const edit = (file, before, after) => replaceIn(join(root, file), before, after);

  async function run(...flags) {
    const result = await cli.json(['run', 'Report', ...flags]);
    expect(result.state, result.stderr).toBe('FINISHED');
    const [plain, withTool] = await Promise.all(
      [[], ['--build']].map((all) => cli(['logs', result.id, ...all])),
    );
    return { ...result, toolRan: plain.stderr !== withTool.stderr };
  }
  const printed = (label, greeting, release) =>
    `rows 4, ${label}\n${greeting} from version ${release}\nshaded.config.ConfigFactory\n`;

  async function expectWarmLoop() {
    const jobs = await cli.json(['jobs'], { cwd: join(root, 'core') });
    expect(jobs.map((job) => job.name)).toEqual(['Contents', 'Report']);
    const first = await run();
    expect(first).toMatchObject({ stdout: printed('first label', 'hello', '1.0') });

    edit('core/src/main/java/core/Label.java', 'first label', 'second label');
    edit('jobs/src/main/resources/application.conf', 'hello', 'goodbye');
    edit(REPORT, 'items.first()', 'items.head()');
    const edited = await run();
    const warm = { toolRan: false, sessionId: first.sessionId };
    expect(edited, edited.stderr).toMatchObject({
      stdout: printed('second label', 'goodbye', '1.0'),
      ...warm,
    });

    expect(await run('--mode', 'jar', '--no-spare')).toMatchObject({ stdout: edited.stdout, toolRan: true });
  }

  /** This and the next step follow `expectWarmLoop`. */
  async function expectJarOfTool() {
    const [jar] = globSync(bundle, { cwd: root, absolute: true });
    const copied = await cli(['run', 'Contents', '--', jar, join(scratch, 'ours')]);
    expect(copied.exitCode, copied.stderr).toBe(0);
    writeFiles(
      join(scratch, 'theirs'),
      Object.fromEntries(await readEntries(jar, (entry) => !entry.endsWith('/'))),
    );
    const [ours, theirs] = await Promise.all(
      ['ours', 'theirs'].map((side) => meaningOf(join(scratch, side))),
    );
    expect(Object.keys(theirs.files)).toEqual(
      expect.arrayContaining([
        'jobs/Item.class',
        'info/BuildInfo.class',
        'shaded/config/Config.class',
        'reference.conf',
      ]),
    );
    expect(ours).toEqual(theirs);
  }

  async function expectChangesAndErrors() {
    const [file, sound, unsound] = broken;
    const line = readFileSync(join(root, file), 'utf8').split(sound)[0].split('\n').length;
    edit(file, sound, unsound);
    const { failure } = await cli.json(['run', 'Report']);
    expect(failure).toMatchObject({
      message: expect.stringContaining(name),
      remedy: expect.any(String),
      location: { file: join(root, file), line },
    });
    edit(file, unsound, sound);
    edit(version, '1.0', '2.0');
    expect((await run()).stdout).toBe(printed('second label', 'goodbye', '2.0'));

    edit(REPORT, 'items.head()', 'items.nothing()');
    for (const mode of ['jar-class', 'jar']) {
      const { problems, stderr } = await cli.json(['run', 'Report', '--mode', mode]);
      expect(problems, stderr).toMatchObject([
        { message: expect.stringContaining('nothing'), location: { file: join(root, REPORT), line: 14 } },
      ]);
    }
  }

  return { cli, expectWarmLoop, expectJarOfTool, expectChangesAndErrors };
}

/** The resources in a folder, and its classes as javap shows them, since relocation may order constants in any way. */
async function meaningOf(folder) {
  const names = globSync('**', { cwd: folder, dot: true })
    .filter((name) => !DESCRIBES_JAR.test(name))
    .sort();
  const isClass = (name) => name.endsWith('.class');
  const { stdout } = await execa('javap', ['-c', '-p', '-constants', ...names.filter(isClass)], {
    cwd: folder,
  });
  return {
    files: Object.fromEntries(
      names.map((name) => [name, isClass(name) || readFileSync(join(folder, name), 'latin1')]),
    ),
    code: stdout.replace(/#\d+(?:, +\d+)? */g, '').split('\n'),
  };
}
