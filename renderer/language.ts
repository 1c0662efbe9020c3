import { createContext, use } from 'react';
import type { Language } from '../core/problems/language.ts';
import type { Messages } from '../messages/en.ts';
import { MESSAGES } from '../messages/index.ts';

export const LanguageContext = createContext<Language>('en');

export function useMessages(): Messages {
  return MESSAGES[use(LanguageContext)];
}
