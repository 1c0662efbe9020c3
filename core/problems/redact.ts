import { homedir } from 'node:os';
import type { Problem } from './problem.ts';

const HIDDEN = '[hidden]';

/** Emails, query strings, and runs with enough digits or length to be a phone number or a token. */
const SENSITIVE = /[^\s@]+@[^\s@]+|\?\S+|\d[\d -]{8,}\d|(?=[\w+=-]*\d)[\w+=-]{16,}/g;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

export function redact(text: string): string {
  return text.replaceAll(homedir(), '~').replace(SENSITIVE, HIDDEN).replace(/\s+/g, ' ');
}

/** A problem that is safe to pass on. Free text goes altogether: no pattern can find a name in it. */
export function withoutFreeText(problem: Problem): Problem {
  const { code, host, status, remoteCode, requestId, permissions, ipAddress, viaBroker } = problem;
  return {
    code,
    host,
    status,
    remoteCode: remoteCode && redact(remoteCode),
    requestId: requestId && (UUID.test(requestId) ? requestId : redact(requestId)),
    permissions: permissions?.map(redact),
    ipAddress,
    viaBroker,
  };
}

/** A problem as one line of the log. */
export function summarise(problem: Problem): string {
  const issues = problem.issues?.map(({ key = '', reason }) => redact(`${key} ${reason}`));
  return JSON.stringify({ ...withoutFreeText(problem), issues });
}

/** Where a bug was thrown, without its message, which may quote anything. */
export function summariseBug(error: unknown): string {
  if (!(error instanceof Error)) return typeof error;
  const frames = (error.stack ?? '').replace(error.message, '').match(/^\s+at .*$/gm) ?? [];
  return redact([error.name, ...frames].join(' '));
}
