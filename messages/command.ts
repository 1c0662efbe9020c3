import type { Language } from '../core/problems/language.ts';
import { en } from './command-en.ts';
import { zhCN } from './command-zh-CN.ts';

export const COMMAND_MESSAGES: Readonly<Record<Language, typeof en>> = { 'zh-CN': zhCN, en };
