import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { glob } from 'tinyglobby';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cliFor } from '../support/cli';
import { dependency } from '../support/maven';
import { scratchFolder } from '../support/scratch';
import { compileFixture, jarsOf, SPARK, sparkEnv, startJava } from '../support/servers';
import { javaPom, sparkSql } from '../support/spark-projects';
import { contractJob, targetContract } from '../support/target-contract';

const folder = scratchFolder(afterAll);
const cli = cliFor(join(folder, 'jobs'), afterAll);
let yarn;

beforeAll(async () => {
  const [home, confDir] = [join(folder, 'yarn'), join(folder, 'conf')];
  mkdirSync(confDir);
  const libraries = ['api', 'runtime', 'minicluster'].map(
    (part) => `org.apache.hadoop:hadoop-client-${part}:3.3.4`,
  );
  const more = [
    'org.bouncycastle:bcpkix-jdk15on:1.70',
    'javax.xml.bind:jaxb-api:2.3.1',
    'ch.qos.reload4j:reload4j:1.2.25',
    'org.mockito:mockito-core:2.28.2',
  ];
  const classpath = [await jarsOf([...libraries, ...more].map((name) => dependency(name)).join('')), home];
  await compileFixture('servers/MiniYarn.java', classpath, home);
  const { SPARK_HOME } = sparkEnv();
  yarn = await startJava({
    classpath,
    main: ['MiniYarn', join(confDir, 'yarn-site.xml')],
    cwd: home,
    ready: 'YARN is up',
  });

  const quick = '-XX:TieredStopAtLevel=1';
  const conf = {
    'spark.yarn.jars': `local:${SPARK_HOME}/jars/*`,
    'spark.yarn.stagingDir': `file://${folder}`,
    'spark.executor.instances': 1,
    'spark.yarn.appMasterEnv.SPARK_LOCAL_IP': '127.0.0.1',
    'spark.executorEnv.SPARK_LOCAL_IP': '127.0.0.1',
    'spark.driver.extraJavaOptions': quick,
    'spark.executor.extraJavaOptions': quick,
  };
  const target = {
    type: 'spark-submit',
    master: 'yarn',
    queue: 'default',
    sparkHome: SPARK_HOME,
    conf,
    lostAfter: 1,
  };
  const env = { HADOOP_CONF_DIR: confDir, SPARK_LOCAL_IP: '127.0.0.1' };
  cli.write({
    'pom.xml': javaPom([sparkSql(SPARK)]),
    'sparkloop.json': JSON.stringify({
      targets: {
        bare: target,
        client: { ...target, env },
        cluster: { ...target, env, deployMode: 'cluster' },
      },
    }),
    ...contractJob(),
  });
});

afterAll(async () => {
  await cli(['shutdown']);
  await yarn?.stop();
  // A container outlives a YARN that was killed.
  for (const file of await glob('yarn/**/nmPrivate/**/*.pid', { cwd: folder, absolute: true })) {
    const group = Number(readFileSync(file, 'utf8'));
    if (group > 1) await execa('kill', ['-KILL', '--', `-${group}`], { reject: false });
  }
});

test('a missing conf folder is named', async () => {
  const { stderr } = await cli(['run', '--target', 'bare'], {
    env: { HADOOP_CONF_DIR: undefined, YARN_CONF_DIR: undefined },
  });
  expect(stderr).toContain('YarnSetup NOT PASSED: Neither HADOOP_CONF_DIR');
});

test('a warm session keeps its application, and an edit reaches its executors', async () => {
  const runs = [];
  for (const edition of ['second', 'first']) {
    cli.write(contractJob(edition));
    runs.push(await cli.json(['run', '--target', 'client', '--', 'print']));
    expect(runs.at(-1).stdout, runs.at(-1).stderr).toBe(`[]\ntask ${edition}\n`);
  }
  expect(runs.map(({ appId }) => appId)).toEqual([expect.stringMatching(/^application_/), runs[0].appId]);
});

targetContract(cli, {
  flags: ['--target', 'cluster'],
  isLive: false,
  printsAtEnd: true,
  endServer: () => yarn.stop(),
});
