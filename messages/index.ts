import { en, type Messages } from './en.ts';
import { zhCN } from './zh-CN.ts';

export const LANGUAGES = ['zh-CN', 'en'] as const;

export type Language = (typeof LANGUAGES)[number];

export const MESSAGES: Readonly<Record<Language, Messages>> = { 'zh-CN': zhCN, en };

export const LANGUAGE_NAMES: Readonly<Record<Language, string>> = {
  'zh-CN': '简体中文',
  en: 'English',
};

export function matchLanguage(locale: string): Language {
  return /^zh/i.test(locale) ? 'zh-CN' : 'en';
}
