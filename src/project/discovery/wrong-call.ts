import { UserError } from '../../common/errors';
import { nearest } from '../../common/nearest';

const NAMES_SHOWN = 20;

export function wrongCall(message: string, remedy: string): UserError {
  return new UserError(message, { remedy, wrongCall: true });
}

export function nameOneOf(names: readonly string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return `Name one of them: ${names.slice(0, NAMES_SHOWN).join(', ')}${more}.`;
}

export function didYouMean(wanted: string, names: readonly string[]): string | undefined {
  return names.length > 0 ? `Did you mean ${nearest(wanted, names).join(' or ')}?` : undefined;
}
