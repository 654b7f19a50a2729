import { expect, onTestFinished, test } from 'vitest';
import { listEntries } from '../../src/common/jar';
import { mavenProject, plugin, pom, printing } from '../support/maven';

// The gate has a generator, a filter and an unknown plugin. These are more inputs that a build step must follow.
const MAIN = 'src/main/java/Main.java';

test('a filtered resource follows the variable that it names', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      build:
        '<resources><resource><directory>conf</directory><filtering>true</filtering></resource></resources>',
    }),
    'conf/stage': '${env.STAGE}',
    [MAIN]: printing('new String(Main.class.getResourceAsStream("/stage").readAllBytes())'),
  });
  const outputWith = async (env) =>
    it.run(await it.compile('app', { caller: { env: { ...it.caller.env, ...env } } }));
  expect(await outputWith({ STAGE: 'test' })).toBe('test');
  expect(await outputWith({ STAGE: 'live' })).toBe('live');
  it.write({ 'conf/stage': 'fixed' });
  expect([await it.output(), it.notices]).toEqual(['fixed', []]);
});

test('the generated sources of a deleted template are dropped', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      plugins: plugin('org.codehaus.mojo:templating-maven-plugin:3.0.0', { goal: 'filter-sources' }),
    }),
    'src/main/java-templates/Name.java': 'interface Name { String IS = "${project.artifactId}"; }',
    'src/main/java-templates/Old.java': 'class Old {}',
    [MAIN]: printing('Name.IS'),
  });
  expect(await it.output()).toBe('app');
  expect(await listEntries((await it.compile()).jar)).toContain('Old.class');
  it.remove('src/main/java-templates/Old.java');
  expect(await listEntries((await it.compile()).jar)).not.toContain('Old.class');
});
