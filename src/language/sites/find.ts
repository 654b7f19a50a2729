import { DOCUMENT_LIMIT, type DocumentKind } from '../documents';
import { sitesInJson } from './json';
import { sitesInProperties } from './properties';
import { holds, type NameSite, type SettingSite, type Sites, type Word } from './site';
import { sitesInSource } from './source';

export type Place = { word: Word; sites: Sites } & (
  { part: 'key' | 'value'; setting: SettingSite } | { part: 'name'; reference: NameSite }
);

export function sitesIn(kind: DocumentKind, text: string): Sites {
  if (text.length > DOCUMENT_LIMIT) return { settings: [] };
  if (kind === 'json') return sitesInJson(text);
  return kind === 'properties' ? sitesInProperties(text) : sitesInSource(text, kind);
}

export function placeAt(kind: DocumentKind, text: string, offset: number): Place | undefined {
  const sites = sitesIn(kind, text);
  for (const setting of sites.settings) {
    const { key, value } = setting;
    if (holds(key, offset)) return { part: 'key', word: key, setting, sites };
    if (value && holds(value, offset)) return { part: 'value', word: value, setting, sites };
  }
  const reference = sites.references?.find(({ name }) => holds(name, offset));
  return reference && { part: 'name', word: reference.name, reference, sites };
}

/** Also where nothing stands yet: a word is put there on trial, to see what it would be. */
export function placeToFill(kind: DocumentKind, text: string, offset: number): Place | undefined {
  const place = placeAt(kind, text, offset);
  if (place || kind === 'java' || kind === 'scala') return place;
  const isJson = kind === 'json';
  let start = offset;
  while (isJson && /[\w.]/.test(text.charAt(start - 1))) start--;
  if (isJson && (text[start - 1] === '"' || text[offset] === '"')) return undefined;
  const trial = text.slice(0, start) + (isJson ? '""' : 'x') + text.slice(offset);
  const tried = placeAt(kind, trial, start + 1);
  if (tried?.word.text !== (isJson ? '' : 'x')) return undefined;
  return { ...tried, word: { text: text.slice(start, offset), start, end: offset, isBare: isJson } };
}
