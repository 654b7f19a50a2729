import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';

export function hasToken({ authorization = '' }: IncomingHttpHeaders, token: string): boolean {
  const hash = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(hash(authorization.replace(/^bearer +/i, 'Bearer ')), hash(`Bearer ${token}`));
}
