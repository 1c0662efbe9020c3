import type { Language } from '../core/problems/language.ts';

interface PolicyMessages {
  readonly updateUrl: string;
  readonly autoUpdate: string;
  readonly supportedOn: string;
  readonly sets: (key: string) => string;
  readonly secretWarning: string;
}

/** For the Group Policy editor. The other settings are named as on the set-up screen. */
export const POLICY_MESSAGES: Readonly<Record<Language, PolicyMessages>> = {
  en: {
    updateUrl: 'Update feed address (updateUrl)',
    autoUpdate: 'Update automatically (autoUpdate)',
    supportedOn: 'Windows 10 or later',
    sets: (key) =>
      `Sets ${key} from the app’s next start, above every other source. See docs/settings.md for its values.`,
    secretWarning: ' Every user of the computer can read it, so set a broker URL instead.',
  },
  'zh-CN': {
    updateUrl: '更新源地址（updateUrl）',
    autoUpdate: '自动更新（autoUpdate）',
    supportedOn: 'Windows 10 或更高版本',
    sets: (key) =>
      `设定 ${key}，自应用下次启动起生效，优先于其他所有来源。取值见 docs/settings.md。`,
    secretWarning: '本机所有用户都能读到它，建议改为设定中转服务地址。',
  },
};
