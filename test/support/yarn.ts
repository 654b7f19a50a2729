import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { glob } from 'tinyglobby';
import { afterAll } from 'vitest';
import { cliFor } from './cli';
import { dependency } from './maven';
import { scratchFolder } from './scratch';
import { compileFixture, jarsOf, keepRunning, SPARK, sparkEnv, startJava } from './servers';
import { javaPom, sparkSql } from './spark-projects';
import { contractJob } from './target-contract';
import { QUICK_SPARK, QUICK_TOOL } from './quick-jvm';

/**
 * A project with the contract job and the targets "client" and "cluster" on a real YARN, and "bare", which
 * lacks the conf folder. Call it while tests are collected.
 */
export function projectOnYarn() {
  const folder = scratchFolder(afterAll);
  const cli = cliFor(join(folder, 'jobs'), afterAll);
  return { cli, endServer: keepRunning(() => startYarn(folder, cli)) };
}

async function startYarn(folder, cli) {
  const [home, confDir] = [join(folder, 'yarn'), join(folder, 'conf')];
  mkdirSync(confDir, { recursive: true });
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
  const yarn = await startJava({
    classpath,
    main: ['MiniYarn', join(confDir, 'yarn-site.xml')],
    cwd: home,
    ready: 'YARN is up',
  });

  const conf = {
    'spark.yarn.jars': `local:${SPARK_HOME}/jars/*`,
    'spark.yarn.stagingDir': `file://${folder}`,
    'spark.executor.instances': 1,
    'spark.yarn.appMasterEnv.SPARK_LOCAL_IP': '127.0.0.1',
    'spark.executorEnv.SPARK_LOCAL_IP': '127.0.0.1',
    'spark.driver.extraJavaOptions': QUICK_SPARK.join(' '),
    'spark.executor.extraJavaOptions': QUICK_TOOL.join(' '),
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
  return {
    async stop() {
      await yarn.stop();
      await endContainers(home);
    },
  };
}

/** A container outlives a YARN that was killed. */
async function endContainers(home) {
  for (const file of await glob('**/nmPrivate/**/*.pid', { cwd: home, absolute: true })) {
    const group = Number(readFileSync(file, 'utf8'));
    if (group > 1) await execa('kill', ['-KILL', '--', `-${group}`], { reject: false });
    rmSync(file);
  }
}
