import { parseProperties } from '../../project/config/properties';
import { type Sites, withOwnLines } from './site';

export function sitesInProperties(text: string): Sites {
  const badEscapes: number[] = [];
  const properties = parseProperties(text, (offset) => badEscapes.push(offset));
  const settings = properties.map(({ key, value, keyOffset, keyEnd, valueOffset, valueEnd }) => ({
    key: { text: key, start: keyOffset, end: keyEnd },
    value: { text: value, start: valueOffset, end: valueEnd },
    removal: () => [withOwnLines(text, { start: keyOffset, end: valueEnd })],
  }));
  return { settings, badEscapes };
}
