import { networkProblem } from '../../core/http/network-errors.ts';
import { SignInError } from '../../core/problems/error.ts';
import type { Problem, ProblemCode } from '../../core/problems/problem.ts';

/** electron-updater gives codes, Chromium gives names in its messages, and macOS gives sentences. */
const CAUSES: readonly (readonly [RegExp, ProblemCode])[] = [
  [/ERR_CHECKSUM_MISMATCH|ERR_UPDATER_NO_CHECKSUM/, 'update-damaged'],
  [/ERR_UPDATER_INVALID_SIGNATURE|code signature/i, 'update-untrusted'],
  [/ERR_BLOCKED_BY_CLIENT/, 'update-insecure'],
];

/** Keeps only error codes, because the messages quote the server's reply and local paths. */
export function explainFailure(error: unknown, host: string): Problem {
  if (error instanceof SignInError) return { host, ...error.problem };
  const { code: remoteCode, message = '' } = error as Partial<NodeJS.ErrnoException>;
  const [summary = ''] = message.split('\n', 1);
  const [, code] = CAUSES.find(([pattern]) => pattern.test(`${remoteCode} ${summary}`)) ?? [];
  if (code) return { code, host, remoteCode };

  const [, networkCode] = /net::(ERR_\w+)/.exec(summary) ?? [];
  if (networkCode) return networkProblem(networkCode, host);
  const status = Number(/(?:HTTP_ERROR_|, status )(\d{3})/.exec(`${remoteCode} ${summary}`)?.[1]);
  if (status === 407) return { code: 'proxy-password-needed', host, status };
  if (status === 429 || status >= 500) return { code: 'unreachable', host, status };
  return { code: 'update-failed', host, remoteCode, status: status || undefined };
}
