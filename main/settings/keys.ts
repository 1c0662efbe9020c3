import type { Scope } from './scope.ts';

export const ENVIRONMENT_NAMES = {
  clientId: 'DINGTALK_CLIENT_ID',
  clientSecret: 'DINGTALK_CLIENT_SECRET',
  redirectUri: 'DINGTALK_REDIRECT_URI',
  scope: 'DINGTALK_SCOPE',
  corpId: 'DINGTALK_CORP_ID',
  orgType: 'DINGTALK_ORG_TYPE',
  exclusiveLogin: 'DINGTALK_EXCLUSIVE_LOGIN',
  exclusiveCorpId: 'DINGTALK_EXCLUSIVE_CORP_ID',
  brokerUrl: 'DINGTALK_BROKER_URL',
  loginUrl: 'DINGTALK_LOGIN_URL',
  apiUrl: 'DINGTALK_API_URL',
  oapiUrl: 'DINGTALK_OAPI_URL',
} as const satisfies Record<keyof Settings, string>;

export type SettingKey = keyof typeof ENVIRONMENT_NAMES;

export const SETTING_KEYS = Object.keys(ENVIRONMENT_NAMES) as readonly SettingKey[];

export const DEFAULTS = {
  redirectUri: 'http://127.0.0.1:18790/callback',
  loginUrl: 'https://login.dingtalk.com',
  apiUrl: 'https://api.dingtalk.com',
  oapiUrl: 'https://oapi.dingtalk.com',
} as const;

export const MAX_VALUE_LENGTH = 2048;
export const MAX_FILE_BYTES = 64 * 1024;

/** Checked and complete. It has a `clientSecret`, a `brokerUrl` or both; the broker wins. */
export interface Settings {
  /** The AppKey of an internal app, or the SuiteKey of a third-party one. */
  readonly clientId: string;
  readonly clientSecret?: string;
  readonly redirectUri: string;
  readonly scope: Scope;
  readonly corpId?: string;
  readonly orgType?: 'management';
  readonly exclusiveLogin: boolean;
  readonly exclusiveCorpId?: string;
  readonly brokerUrl?: string;
  readonly loginUrl: string;
  readonly apiUrl: string;
  readonly oapiUrl: string;
}

export type Source = 'managed' | 'environment' | 'file' | 'setup' | 'options' | 'default';

export type IssueReason =
  | 'required'
  | 'secret-or-broker'
  | 'secret-for-other-app'
  | 'not-text'
  | 'too-long'
  | 'bad-characters'
  | 'not-one-word'
  | 'not-url'
  | 'url-extras'
  | 'reserved-query'
  | 'not-origin'
  | 'insecure-url'
  | 'bad-scope'
  | 'bad-org-type'
  | 'not-boolean'
  | 'needs-corpid-scope'
  | 'needs-exclusive-login'
  | 'needed-for-qr'
  | 'needed-for-exclusive-qr'
  | 'not-loopback'
  | 'unknown-key'
  | 'repeated-key'
  | 'no-file-named'
  | 'file-missing'
  | 'file-unreadable'
  | 'file-too-large'
  | 'bad-json'
  | 'bad-line'
  | 'not-object';

/** What is wrong with a setting. It never quotes the value, which may be a misplaced secret. */
export interface SettingIssue {
  readonly reason: IssueReason;
  readonly key?: string;
  /** The file or the environment variable. */
  readonly location?: string;
  /** A `line:column`, or a system error code. */
  readonly detail?: string;
}

/** What one source says, before any checking of the values. */
export interface Layer {
  readonly source: Source;
  readonly file?: string;
  readonly values: Readonly<Partial<Record<SettingKey, unknown>>>;
  readonly issues?: readonly SettingIssue[];
}
