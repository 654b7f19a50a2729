import type { SettingsCatalog } from '../project/settings/catalog';
import { describeRetirement } from '../project/settings/judge';
import { describeType } from '../project/settings/value-types';

/** What this Spark says of a key. Undefined for one that it does not know. */
export function describeKey(catalog: SettingsCatalog, key: string): string | undefined {
  if (!catalog.knows(key)) return undefined;
  const retirement = catalog.retirement(key);
  const setting = catalog.setting(key) ?? catalog.setting(retirement?.successor ?? '');
  const paragraphs = [code(key), retirement && `**${plain(describeRetirement(retirement))}**`];
  const source = `Spark ${catalog.version}`;
  if (setting) {
    const { type, doc, since, isStatic, isInternal, defaultVaries } = setting;
    const usual = setting.default === undefined ? 'none' : code(setting.default || '""');
    const notes = [
      source,
      since && `since ${since}`,
      isStatic && 'fixed once a session exists',
      isInternal && 'internal',
    ];
    paragraphs.push(
      setting.key === key || retirement ? undefined : `Another name for ${code(setting.key)}.`,
      plain(doc),
      `Default: ${defaultVaries ? `worked out at run time, here ${usual}` : usual}` +
        (type.kind === 'text' ? '' : `  \nTakes ${plain(describeType(type))}`),
      `*${plain(notes.filter(Boolean).join(' · '))}*`,
    );
  } else if (!retirement) {
    paragraphs.push(plain(`${source} uses this name, but its jars hold no description or default for it.`));
  }
  return paragraphs.filter(Boolean).join('\n\n');
}

/** Descriptions hold <, * and _ that mean themselves. */
function plain(text: string): string {
  return text
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]<>#|~&!$]/g, '\\$&');
}

function code(text: string): string {
  const longest = Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length));
  const [fence, pad] = ['`'.repeat(longest + 1), longest > 0 ? ' ' : ''];
  return `${fence}${pad}${text.replace(/[\r\n]+/g, ' ')}${pad}${fence}`;
}
