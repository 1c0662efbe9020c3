import { createContext, use } from 'react';
import type { Language } from '../core/problems/language.ts';
import type { Messages } from '../messages/en.ts';
import { MESSAGES } from '../messages/index.ts';
import type { AppState, Commands } from '../preload/contract.ts';
import { BRIDGE_NAME, type Bridge } from '../preload/sign-in-contract.ts';

export const bridge = Reflect.get(window, BRIDGE_NAME) as Bridge<Commands, AppState>;

export const LanguageContext = createContext<Language>('en');

export function useMessages(): Messages {
  return MESSAGES[use(LanguageContext)];
}
