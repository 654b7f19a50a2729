import { request } from 'node:http';
import { type Address, isAlive } from './address';

const PATIENCE_MS = 30_000;

/**
 * The routes that stay the same in every release. `ping` answers 200, or 503 while the service is ending.
 * `retire` ends it unless it has runs, which is 409. `shutdown` ends it in any case. Both answer when it is done.
 */
export type ControlRoute = 'ping' | 'retire' | 'shutdown';

/** Gives the HTTP status, or undefined where nothing answers. */
export function control(address: Address, route: ControlRoute): Promise<number | undefined> {
  if (!isAlive(address)) return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const headers = { authorization: `Bearer ${address.token}` };
    const options = { host: '127.0.0.1', port: address.port, method: 'POST', path: `/${route}`, headers };
    const call = request({ ...options, agent: false, timeout: PATIENCE_MS }, (response) => {
      response.resume();
      resolve(response.statusCode);
    });
    call
      .on('timeout', () => call.destroy())
      .on('error', () => resolve(undefined))
      .end();
  });
}
