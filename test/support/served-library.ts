import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { jarWithManifest } from '../../src/common/manifest-jar';

/** A repository on loopback with one empty library, in a version that no cache has. */
export async function servedLibrary(whenDone) {
  const version = `1.0-${randomUUID().slice(0, 8)}`;
  const base = `/test/served/${version}/served-${version}`;
  const files = {
    [`${base}.pom`]: `<project><modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>served</artifactId><version>${version}</version></project>`,
    [`${base}.jar`]: jarWithManifest('Manifest-Version: 1.0\n'),
  };
  const server = createServer(({ url }, response) => {
    const body = files[url] ?? '';
    response.writeHead(body ? 200 : 404, { 'content-length': body.length }).end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  whenDone(() => void server.close());
  return { version, url: `http://127.0.0.1:${server.address().port}/` };
}
