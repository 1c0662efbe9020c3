/** Here, because the explanations state them. */
export const MAX_VALUE_LENGTH = 2048;
export const MAX_FILE_BYTES = 64 * 1024;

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
  | 'misspelt-restriction'
  | 'repeated-key'
  | 'managed-only'
  | 'policy-unreadable'
  | 'file-untrusted'
  | 'bad-plist'
  | 'proxy-script'
  | 'proxy-scheme'
  | 'proxy-port'
  | 'proxy-address'
  | 'proxy-not-found'
  | 'proxy-unreachable'
  | 'proxy-not-tls'
  | 'proxy-needs-password'
  | 'proxy-wrong-password'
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
  /** The file, the registry key or the environment variable. */
  readonly location?: string;
  /** A `line:column`, a system error code, the right name, or the path that users can change. */
  readonly detail?: string;
}
