import type { IssueReason } from './issues-en.ts';

export type { IssueReason };

const CONNECTION_PROBLEMS = [
  'offline',
  'dns',
  'proxy',
  'proxy-password-needed',
  'password-needed',
  'certificate',
  'client-certificate-needed',
  'secure-connection',
  'timeout',
  'unreachable',
  'unexpected-reply',
] as const;

export const PROBLEM_CODES = [
  // The network
  ...CONNECTION_PROBLEMS,
  'reply-too-large',
  // DingTalk's APIs
  'wrong-credentials',
  'code-rejected',
  'sign-in-expired',
  'malformed-request',
  'access-token-rejected',
  'app-token-rejected',
  'missing-permission',
  'access-denied',
  'ip-not-allowed',
  'rate-limited',
  'quota-exhausted',
  'flood-ban',
  'server-fault',
  'app-disabled',
  'app-not-installed',
  'not-a-member',
  'unknown-department',
  'outside-contact-scope',
  'organisation-needed',
  'unknown',
  // Signing in
  'app-not-found',
  'redirect-not-registered',
  'declined',
  'state-mismatch',
  'bad-callback',
  'wrong-organisation',
  'cancelled',
  'sign-in-timeout',
  'qr-failed',
  'qr-refused',
  'blank-page',
  'page-stuck',
  'page-slow',
  'app-link-blocked',
  'feature-blocked',
  'port-busy',
  'browser-failed',
  // The broker
  'broker-mismatch',
  'broker-disagrees',
  'no-id-token',
  'broker-busy',
  'broker-unavailable',
  // Updates
  'update-damaged',
  'update-untrusted',
  'update-insecure',
  'update-drops-settings',
  'update-failed',
  // This app, and programs that use it as a library
  'invalid-settings',
  'data-folder-unwritable',
  'invalid-argument',
  'redeem-failed',
  'unknown-account',
  'closed',
  'internal',
] as const;

/**
 * The cause of a failure. A code keeps its meaning in every release.
 *
 * @example
 * const isQuiet = (code: ProblemCode) => code === 'cancelled' || code === 'declined';
 */
export type ProblemCode = (typeof PROBLEM_CODES)[number];

/**
 * A failure as plain data. It holds no token or secret, so it can be sent to a page.
 *
 * @example
 * if (problem?.code === 'missing-permission') console.log(problem.permissions);
 */
export interface Problem {
  readonly code: ProblemCode;
  readonly host?: string;
  readonly status?: number;
  /** DingTalk's code for the failure, or the network stack's. For `redeem-failed`, your backend's. */
  readonly remoteCode?: string;
  /** In DingTalk's or the system's own words. */
  readonly detail?: string;
  readonly requestId?: string;
  readonly permissions?: readonly string[];
  /** The address that DingTalk saw a refused call come from. */
  readonly ipAddress?: string;
  readonly issues?: readonly SettingIssue[];
  /** The nickname of the person who was refused. It is never logged. */
  readonly accountName?: string;
  /** The seconds to wait before trying again, if a busy server has said so. */
  readonly retryAfter?: number;
  /** The profile has loaded before, so a refusal now may mean that the person withdrew consent. */
  readonly hadAccess?: boolean;
  /** The error happened on the broker, and not on this computer. */
  readonly viaBroker?: boolean;
}

const TRANSIENT: ReadonlySet<ProblemCode> = new Set([
  ...CONNECTION_PROBLEMS,
  'rate-limited',
  'flood-ban',
  'server-fault',
  'broker-busy',
  'broker-unavailable',
]);

/** Whether the problem may go away if we wait, or change network. */
export function isTransient({ code }: Problem): boolean {
  return TRANSIENT.has(code);
}

/** Whether a request was turned away because too many others came at the same time. */
export function isRateLimit({ code }: Problem): boolean {
  return code === 'rate-limited' || code === 'broker-busy';
}

/** Takes only a fixed phrase and a problem, so that no personal detail can reach the log. */
export type Log = (event: string, problem?: Problem) => void;

/** What is wrong with a setting. It never quotes the value, which may be a misplaced secret. */
export interface SettingIssue {
  readonly reason: IssueReason;
  readonly key?: string;
  /** The file, the registry key or the environment variable. */
  readonly location?: string;
  /** A `line:column`, a system error code, the right name, or the path that users can change. */
  readonly detail?: string;
}

/** Replaces the characters that could control a terminal, start a line, or reorder text. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ');
}
