import { onTestFinished, test } from 'vitest';
import { gradleEnv, sbtEnv } from '../support/build-tools';
import { aggregator, dependency, plugin, pom } from '../support/maven';
import { buildFixture, GRADLE_BUILD, realBuild, SBT_BUILD } from '../support/real-build';
import { SPARKS, sparkSql } from '../support/spark-projects';

const SCALA = 'net.alchim31.maven:scala-maven-plugin:4.9.5';
const RELOCATION = '<pattern>com.typesafe.config</pattern><shadedPattern>shaded.config</shadedPattern>';

const MAVEN_BUILD = {
  name: 'Maven',
  files: {
    ...buildFixture('maven'),
    'pom.xml': aggregator('core', 'jobs'),
    'core/pom.xml': pom({ name: 'core', dependencies: dependency('com.typesafe:config:1.4.3') }),
    'jobs/pom.xml': pom({
      name: 'jobs',
      properties: '<maven.compiler.release>17</maven.compiler.release><app.version>1.0</app.version>',
      dependencies: dependency('test:core:1') + sparkSql(SPARKS[1]),
      plugins: [
        plugin('org.codehaus.mojo:templating-maven-plugin:3.0.0', { goal: 'filter-sources' }),
        plugin(SCALA, { goal: 'compile', phase: 'process-resources' }),
        plugin('shade', {
          goal: 'shade',
          configuration: `<relocations><relocation>${RELOCATION}</relocation></relocations>`,
        }),
      ].join(''),
    }),
  },
  version: 'jobs/pom.xml',
  broken: ['core/pom.xml', '</dependencies>', '</dependenzies>'],
  bundle: 'jobs/target/jobs-1.jar',
};

test.for([
  [MAVEN_BUILD, () => ({})],
  [SBT_BUILD, sbtEnv],
  [GRADLE_BUILD, () => gradleEnv('9.3.1', onTestFinished)],
])('a build of $0.name stays warm, follows its build files and places errors', async ([fixture, env]) => {
  const build = realBuild(fixture, env());
  await build.expectWarmLoop();
  await build.expectJarOfTool();
  await build.expectChangesAndErrors();
});
