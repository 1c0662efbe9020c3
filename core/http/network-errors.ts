import type { Problem, ProblemCode } from '../problems/problem.ts';

/** Chromium's codes and Node's. The first match wins. */
const NETWORK_ERRORS: readonly (readonly [RegExp, ProblemCode])[] = [
  [/CLIENT_AUTH|CERTIFICATE_REQUIRED|ALERT_BAD_CERTIFICATE/, 'client-certificate-needed'],
  [/PROXY|TUNNEL|SOCKS|_PAC_/, 'proxy'],
  [/INTERNET_DISCONNECTED|NETWORK_CHANGED|NETWORK_IO_SUSPENDED|ENETUNREACH|ENETDOWN/, 'offline'],
  [/NAME_NOT_RESOLVED|NAME_RESOLUTION|_DNS_|ENOTFOUND|EAI_AGAIN/, 'dns'],
  [/_AUTH_(CREDENTIALS|SCHEME|ENVIRONMENT)|SECURITY_LIBRARY/, 'password-needed'],
  [/CERT|UNABLE_TO_VERIFY/, 'certificate'],
  [/SSL|TLS|EPROTO/, 'secure-connection'],
  [
    /REDIRECT|HEADERS_(MULTIPLE|TOO_BIG|OVERFLOW)|INVALID_\w*RESPONSE|DECODING|HPE_/,
    'unexpected-reply',
  ],
  [/TIMED_?OUT|TIMEOUT/, 'timeout'],
];

export function networkProblem(remoteCode: string | undefined, host: string): Problem {
  const match = NETWORK_ERRORS.find(([pattern]) => pattern.test(remoteCode ?? ''));
  return { code: match?.[1] ?? 'unreachable', host, remoteCode };
}
