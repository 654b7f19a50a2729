import { BlockList, isIP } from 'node:net';
import type { Environment } from '../../common/environment';
import { UserError } from '../../common/errors';

export function isLoopback({ hostname }: URL): boolean {
  return /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

/** The proxy that the environment names for an address. A proxy's loopback is not ours, so that never has one. */
export function proxyFor(url: URL, env: Environment): URL | undefined {
  const setting = (name: string): string | undefined =>
    [env[name], env[name.toUpperCase()]].find((value) => value?.trim())?.trim();
  const variable = [`${url.protocol.slice(0, -1)}_proxy`, 'all_proxy'].find(setting);
  const exceptions = setting('no_proxy')?.split(/[\s,]+/) ?? [];
  if (!variable || isLoopback(url) || exceptions.some((entry) => covers(entry, url))) return undefined;

  const address = (setting(variable) ?? '').replace(/^(?!\w+:\/\/)/, 'http://');
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  // The value is not quoted, since it may hold a password.
  throw new UserError(`${variable.toUpperCase()} is not the address of an http or https proxy.`, {
    remedy: `Write it as in http://proxy.example.com:3128, or add ${url.hostname} to NO_PROXY.`,
  });
}

/** An entry is "*", a domain with all under it, an address or a range of them, with or without a port. */
function covers(entry: string, url: URL): boolean {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  const [base = '', bits] = name.toLowerCase().replace(/[[\]]/g, '').split('/');
  if (isIP(base)) return isIP(host) === isIP(base) && isInRange(host, base, bits);
  const domain = base.replace(/^\*?\./, '');
  return base === '*' || host === domain || (domain !== '' && host.endsWith(`.${domain}`));
}

function isInRange(address: string, base: string, bits: string | undefined): boolean {
  const [family, width] = isIP(base) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  const prefix = bits === undefined ? width : Number(bits);
  if (!/^\d+$/.test(bits ?? '0') || prefix > width) return false;
  const range = new BlockList();
  range.addSubnet(base, prefix, family);
  return range.check(address, family);
}
