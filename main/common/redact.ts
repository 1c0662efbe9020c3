import { homedir } from 'node:os';
import type { Problem } from '../dingtalk/problem.ts';

const HIDDEN = '[hidden]';

/** Emails, query strings, and runs with enough digits or length to be a phone number or a token. */
const SENSITIVE = /[^\s@]+@[^\s@]+|\?\S+|\d[\d -]{8,}\d|(?=[\w+=-]*\d)[\w+=-]{16,}/g;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

export function redact(text: string): string {
  return text.replaceAll(homedir(), '~').replace(SENSITIVE, HIDDEN).replace(/\s+/g, ' ');
}

/** A problem for the log. Free text is left out altogether: no pattern can find a name in it. */
export function summarise(problem: Problem): string {
  const { code, host, status, remoteCode, requestId, permissions, issues, viaBroker } = problem;
  return JSON.stringify({
    code,
    host,
    status,
    remoteCode: remoteCode && redact(remoteCode),
    requestId: requestId && (UUID.test(requestId) ? requestId : redact(requestId)),
    permissions: permissions?.map(redact),
    issues: issues?.map(({ key = '', reason }) => redact(`${key} ${reason}`)),
    viaBroker,
  });
}

/** Where a bug was thrown, without its message, which may quote anything. */
export function summariseBug(error: unknown): string {
  if (!(error instanceof Error)) return typeof error;
  const frames = (error.stack ?? '').replace(error.message, '').match(/^\s+at .*$/gm) ?? [];
  return redact([error.name, ...frames].join(' '));
}
