import { parseJson } from '../http/client';

/**
 * One setting on each line, every part in quotes, so that no character of a key or value is read as
 * syntax. HOCON turns text into a number or a flag where the job asks for one, but not into a list,
 * so a value that is a JSON array stays one.
 */
export function toHocon(settings: Record<string, string | string[]>): string {
  const lines = Object.entries(settings).map(([key, value]) => {
    const path = key.split('.').map((part) => JSON.stringify(part));
    const list = typeof value === 'string' && value.startsWith('[') ? parseJson(value) : undefined;
    return `${path.join('.')} = ${JSON.stringify(list ?? value)}\n`;
  });
  // The server decodes a body in a charset of its own choosing.
  return lines
    .join('')
    .replace(/[\u0080-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
