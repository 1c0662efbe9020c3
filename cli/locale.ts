import { matchLanguage, type Language } from '../core/problems/language.ts';
import { COMMAND_MESSAGES } from '../messages/command.ts';

/** Follows the locale variables. Windows sets none of them, and there `Intl` knows the language. */
export function findLanguage({ LC_ALL, LANGUAGE, LC_MESSAGES, LANG }: NodeJS.ProcessEnv): Language {
  // Containers set C.UTF-8 only to choose the encoding.
  const first = LC_ALL?.startsWith('C.') ? LANGUAGE || LC_ALL : LC_ALL || LANGUAGE;
  return matchLanguage(
    first || LC_MESSAGES || LANG || Intl.DateTimeFormat().resolvedOptions().locale,
  );
}

export const language = findLanguage(process.env);
export const messages = COMMAND_MESSAGES[language];
