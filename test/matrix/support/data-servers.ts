import { chmodSync, chownSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { condaPackage } from '../../../scripts/installs';
import { dependency } from '../../support/maven';
import { writeFiles } from '../../support/scratch';
import { freePort, jarsOf, startJava } from '../../support/servers';
import { startDaemon } from './daemon';
import { QUICK_START } from '../../support/quick-jvm';

// Each function starts a real server on loopback with its files in `folder`, and gives its `address` and `stop`.

const POSTGRES = '18.6';
const NOBODY = 65534;

export async function startKafka(folder) {
  const jars = await jarsOf(
    dependency('org.apache.kafka:kafka_2.13:3.9.1') + dependency('org.slf4j:slf4j-simple:1.7.36'),
  );
  const [address, controller] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  writeFiles(folder, {
    'kafka.properties': `process.roles=broker,controller
node.id=1
controller.quorum.voters=1@${controller}
controller.listener.names=CONTROLLER
listeners=PLAINTEXT://${address},CONTROLLER://${controller}
advertised.listeners=PLAINTEXT://${address}
log.dirs=topics
log.cleaner.enable=false
offsets.topic.replication.factor=1`,
  });
  const format = ['format', '--cluster-id', 'AAAAAAAAAAAAAAAAAAAAAg', '--config', 'kafka.properties'];
  await execa('java', [QUICK_START, '-cp', jars, 'kafka.tools.StorageTool', ...format], {
    cwd: folder,
  });
  const main = ['kafka.Kafka', 'kafka.properties'];
  return {
    address,
    ...(await startJava({ classpath: [jars], main, cwd: folder, ready: 'Kafka Server started' })),
  };
}

export async function startPostgres(folder) {
  const isRoot = process.getuid?.() === 0;
  const home = isRoot ? join(folder, 'postgresql') : condaPackage('postgresql', POSTGRES);
  const data = join(folder, 'data');
  const options = { cwd: folder };
  mkdirSync(data, { mode: 0o700 });
  // PostgreSQL does not run as root, and another user cannot read root's test cache.
  if (isRoot) {
    const flags = ['--quiet', '--yes', '--prefix', home, '--override-channels', '--channel', 'conda-forge'];
    await execa('micromamba', ['create', ...flags, `postgresql=${POSTGRES}`]);
    chmodSync(folder, 0o755);
    chownSync(data, NOBODY, NOBODY);
    Object.assign(options, { uid: NOBODY, gid: NOBODY });
  }
  const port = String(await freePort());
  await execa(
    join(home, 'bin/initdb'),
    ['--username=test', '--auth=trust', '--no-locale', '--no-sync', data],
    options,
  );
  const server = await startDaemon(
    join(home, 'bin/postgres'),
    ['-D', data, '-h', '127.0.0.1', '-p', port, '-k', '', '-F'],
    options,
    () => execa(join(home, 'bin/pg_isready'), ['-h', '127.0.0.1', '-p', port, '-U', 'test']),
  );
  // SIGQUIT lets it free its shared memory.
  return {
    address: `jdbc:postgresql://127.0.0.1:${port}/postgres?user=test`,
    stop: () => server.stop('SIGQUIT'),
  };
}

/** SeaweedFS, with one bucket called "lake" and one key, "dummy". */
export async function startS3(folder) {
  const ports = {};
  for (const part of ['master', 'volume', 'filer', 's3'])
    for (const name of [`${part}.port`, `${part}.port.grpc`]) ports[name] = await freePort();
  const address = `http://127.0.0.1:${ports['s3.port']}`;
  const credentials = [{ accessKey: 'dummy', secretKey: 'dummy' }];
  writeFiles(folder, {
    's3.json': JSON.stringify({ identities: [{ name: 'test', credentials, actions: ['Admin'] }] }),
  });
  const flags = [
    ...[
      '-dir=.',
      '-ip=127.0.0.1',
      '-ip.bind=127.0.0.1',
      '-master.telemetry=false',
      '-master.volumeSizeLimitMB=16',
    ],
    ...['-volume.max=100', '-s3', '-s3.config=s3.json', '-s3.port.iceberg=0'],
    ...Object.entries(ports).map(([name, port]) => `-${name}=${port}`),
  ];
  const weed = join(condaPackage('seaweedfs', '4.18'), 'bin/weed');
  const server = await startDaemon(weed, ['server', ...flags], { cwd: folder }, async () => {
    const body = new FormData();
    body.set('file', new Blob(['ready']), 'ready');
    const written = await fetch(`http://127.0.0.1:${ports['filer.port']}/buckets/lake/`, {
      method: 'POST',
      body,
    });
    return written.ok && (await fetch(address)).status < 500;
  });
  return { address, ...server };
}
