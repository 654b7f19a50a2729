import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { WebSocket } from 'ws';
import { printed } from './printed';
import { QUICK_START } from './quick-jvm';

/** Starts `sparkloop serve` on a free port, and waits until it listens. */
export async function startServe(cli, flags, env = {}) {
  const quick = ['--master', 'local[2]', '--conf', `spark.driver.extraJavaOptions=${QUICK_START}`];
  const process = cli(['serve', '--port', '0', ...quick, ...flags], { env });
  const said = await printed(process, 'Listening on ');
  return { process, url: /Listening on (\S+)/.exec(said)[1], token: /Token: (\S+)/.exec(said)?.[1] };
}

/** Calls a server's routes with exactly the path and the headers given, which `fetch` would change. */
export function apiAt(url, defaults = {}) {
  const { hostname, port } = new URL(url);
  const call = (method, path, body, headers = {}) =>
    new Promise((resolve, reject) => {
      const all = Object.entries({ 'content-type': 'application/json', ...defaults, ...headers });
      const sent = Object.fromEntries(all.filter(([, value]) => value !== undefined));
      request(
        { hostname, port, method, path: `/api/v1${path}`, headers: sent, agent: false },
        async (response) => {
          const answer = await text(response);
          resolve({
            status: response.statusCode,
            headers: response.headers,
            json: answer && JSON.parse(answer),
          });
        },
      )
        .on('error', reject)
        .end(typeof body === 'object' && !Buffer.isBuffer(body) ? JSON.stringify(body) : body);
    });

  /** Reads a run's socket until it is done, or until its stdout holds `until`. Rejects with a refusal's status. */
  const follow = (id, { from = 0, until = undefined, headers = {} } = {}) =>
    new Promise((resolve, reject) => {
      const socket = new WebSocket(`${url}/api/v1/runs/${id}/output?from=${from}`, {
        headers: { ...defaults, ...headers },
      });
      const seen = { stdout: '', stderr: '', notice: '', next: from };
      socket.on('error', reject).on('message', (message) => {
        const { run, output, done } = JSON.parse(message);
        for (const { stream, data, next } of output) {
          seen[stream] += Buffer.from(data, 'base64');
          seen.next = next;
        }
        if (!done && !(until && seen.stdout.includes(until))) return;
        resolve({ ...seen, run, done });
        socket.terminate();
      });
    });

  return {
    call,
    follow,
    get: async (path) => (await call('GET', path)).json,
    post: async (path, body) => (await call('POST', path, body)).json,
    statement: async (body, session = 'default') =>
      (await call('POST', `/sessions/${session}/statements`, body)).json,
  };
}
