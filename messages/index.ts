import type { Language } from '../core/problems/language.ts';
import { en, type Messages } from './en.ts';
import { zhCN } from './zh-CN.ts';

export const MESSAGES: Readonly<Record<Language, Messages>> = { 'zh-CN': zhCN, en };

export const LANGUAGE_NAMES: Readonly<Record<Language, string>> = {
  'zh-CN': '简体中文',
  en: 'English',
};
