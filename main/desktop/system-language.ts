import { app } from 'electron';
import { matchLanguage, type Language } from '../../core/problems/language.ts';

/** Not by `getLocale` alone, which knows only the locales that the installer carries. */
export function systemLanguage(): Language {
  const preferred = app.commandLine.getSwitchValue('lang') || app.getPreferredSystemLanguages()[0];
  return matchLanguage(preferred ?? app.getLocale());
}
