import { createContext, use } from 'react';
import type { Messages } from '../messages/en.ts';
import { MESSAGES, type Language } from '../messages/index.ts';

export const LanguageContext = createContext<Language>('en');

export function useMessages(): Messages {
  return MESSAGES[use(LanguageContext)];
}
