import { distance } from 'fastest-levenshtein';
import type { SettingIssue } from '../problems/problem.ts';
import { ENVIRONMENT_NAMES } from './keys.ts';

/** The settings that limit who may sign in. Losing one in silence would let strangers in. */
export const RESTRICTION_KEYS = [
  'corpId',
  'requireMember',
  'orgType',
  'exclusiveLogin',
  'exclusiveCorpId',
] as const;

type RestrictionKey = (typeof RESTRICTION_KEYS)[number];

const PREFIX = 'dingtalk';

/** Whether `text` is `word`, or `word` with a typing mistake. A long word may have two. */
function resembles(text: string, word: string): boolean {
  const letters = (each: string): string => [...each].sort().join('');
  return letters(text) === letters(word) || distance(text, word) <= (word.length > 7 ? 2 : 1);
}

/** The restriction that a variable was probably meant to set. */
function findIntendedKey(name: string, value: string): RestrictionKey | undefined {
  const text = name.toLowerCase().replace(/[^a-z]/g, '');
  return RESTRICTION_KEYS.find((key) => {
    const word = key.toLowerCase();
    if (text.startsWith(PREFIX)) {
      const rest = text.slice(PREFIX.length);
      const isReworded = key === 'requireMember' && /member/.test(rest) && /^\W*true/i.test(value);
      return resembles(rest, word) || `${rest}id` === word || isReworded;
    }
    const prefix = text.slice(0, -word.length);
    if (text.endsWith(word) && (prefix === 'ding' || resembles(prefix, PREFIX))) return true;
    // Other programs have a CORP_ID or an ORG_TYPE too, so there the value must be DingTalk's.
    const isAmbiguous = key === 'corpId' || key === 'orgType';
    return resembles(text, word) && (!isAmbiguous || /^\W*(ding|management)/.test(value));
  });
}

/**
 * An environment or a shared .env file also holds other programs' variables, so unknown names are
 * ignored. This reports the ones that look like a restriction.
 */
export function findMisspeltRestrictions(
  variables: readonly (readonly [name: string, value: unknown])[],
): SettingIssue[] {
  return variables.flatMap(([name, value]) => {
    const key = typeof value === 'string' && value !== '' && findIntendedKey(name, value);
    if (!key || name === ENVIRONMENT_NAMES[key]) return [];
    return { reason: 'misspelt-restriction', key: name, detail: ENVIRONMENT_NAMES[key] } as const;
  });
}
