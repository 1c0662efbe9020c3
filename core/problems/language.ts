export const LANGUAGES = ['zh-CN', 'en'] as const;

export type Language = (typeof LANGUAGES)[number];

export function matchLanguage(locale: string): Language {
  return /^zh/i.test(locale) ? 'zh-CN' : 'en';
}
