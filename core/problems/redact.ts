import { homedir } from 'node:os';
import { printable, type Problem } from './problem.ts';

const HIDDEN = '[hidden]';

/** Emails, query strings, and runs with enough digits or length to be a phone number or a token. */
const SENSITIVE = /[^\s@]+@[^\s@]+|\?\S+|\d[\d -]{8,}\d|(?=[\w+=-]*\d)[\w+=-]{16,}/g;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** A service's user may have no home folder, or have `/` as one. */
export function hideHomeFolder(text: string): string {
  try {
    return homedir().length > 1 ? text.replaceAll(homedir(), '~') : text;
  } catch {
    return text;
  }
}

function redact(text: string): string {
  return hideHomeFolder(text).replace(SENSITIVE, HIDDEN).replace(/\s+/g, ' ');
}

/** Makes a problem safe to share. Free text is dropped, because no pattern can find a name in it. */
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

/** Formats a problem as one line of the log. */
export function summarise(problem: Problem): string {
  const issues = problem.issues?.map(({ key = '', reason }) => redact(`${key} ${reason}`));
  return JSON.stringify({ ...withoutFreeText(problem), issues });
}

/** Returns an error's name and stack. Its message is left out, because it could hold a secret. */
export function summariseBug(error: unknown): string {
  if (!(error instanceof Error)) return typeof error;
  return redact([error.name, ...framesOf(error)].join(' '));
}

/** For a developer's console: the messages and stacks of an error and its cause, with no token. */
export function describeBug(error: unknown, secrets: readonly string[]): string {
  const describe = (each: unknown): string =>
    [
      redact(sanitise(String(each), secrets)),
      ...(each instanceof Error ? framesOf(each) : []),
    ].join('\n');
  const cause = error instanceof Error ? error.cause : undefined;
  return describe(error) + (cause instanceof Error ? `\nCaused by ${describe(cause)}` : '');
}

function framesOf({ stack = '', message }: Error): string[] {
  return stack.replace(message, '').match(/^\s+at .*$/gm) ?? [];
}

const MAX_QUOTED_LENGTH = 500;

/** Hiding anything shorter would garble ordinary words, and protect nothing. */
const MIN_SECRET_LENGTH = 6;

/** A server may quote only a part of a secret. A match of this length is no coincidence. */
const SECRET_PART_LENGTH = 8;

function hasPartOf(word: string, secret: string): boolean {
  for (let start = 0; start + SECRET_PART_LENGTH <= word.length; start++) {
    const part = word.slice(start, start + SECRET_PART_LENGTH);
    // Lower-case letters alone can be an ordinary word, so they must match for longer.
    const sought = /^[a-z]+$/.test(part) ? word.slice(start, start + 12).padEnd(12) : part;
    if (secret.includes(sought)) return true;
  }
  return false;
}

/** Makes a server's text safe to show: short, printable, and without any secret that it repeats. */
export function sanitise(text: string, secrets: readonly string[] = []): string {
  const hidden = secrets
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
    .reduce(
      (rest, secret) =>
        rest
          .replaceAll(secret, HIDDEN)
          .slice(0, 2 * MAX_QUOTED_LENGTH)
          .replace(/[\w+/=-]+/g, (word) => (hasPartOf(word, secret) ? HIDDEN : word)),
      text,
    );
  const isLong = hidden.length > MAX_QUOTED_LENGTH;
  return printable(isLong ? `${hidden.slice(0, MAX_QUOTED_LENGTH)}…` : hidden);
}
