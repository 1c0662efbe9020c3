import { networkProblem } from '../../core/http/network-errors.ts';
import type { Problem } from '../../core/problems/problem.ts';

/** The Chromium network errors that have an explanation of their own. */
const NAMES: Readonly<Record<number, string>> = {
  7: 'TIMED_OUT',
  21: 'NETWORK_CHANGED',
  105: 'NAME_NOT_RESOLVED',
  106: 'INTERNET_DISCONNECTED',
  107: 'SSL_PROTOCOL_ERROR',
  110: 'SSL_CLIENT_AUTH_CERT_NEEDED',
  111: 'TUNNEL_CONNECTION_FAILED',
  113: 'SSL_VERSION_OR_CIPHER_MISMATCH',
  115: 'PROXY_AUTH_UNSUPPORTED',
  117: 'BAD_SSL_CLIENT_AUTH_CERT',
  118: 'CONNECTION_TIMED_OUT',
  120: 'SOCKS_CONNECTION_FAILED',
  127: 'PROXY_AUTH_REQUESTED',
  130: 'PROXY_CONNECTION_FAILED',
  131: 'MANDATORY_PROXY_CONFIGURATION_FAILED',
  134: 'SSL_CLIENT_AUTH_PRIVATE_KEY_ACCESS_DENIED',
  135: 'SSL_CLIENT_AUTH_CERT_NO_PRIVATE_KEY',
  136: 'PROXY_CERTIFICATE_INVALID',
  137: 'NAME_RESOLUTION_FAILED',
  141: 'SSL_CLIENT_AUTH_SIGNATURE_FAILED',
  310: 'TOO_MANY_REDIRECTS',
  338: 'INVALID_AUTH_CREDENTIALS',
  339: 'UNSUPPORTED_AUTH_SCHEME',
  341: 'MISSING_AUTH_CREDENTIALS',
};

/** Chromium numbers certificate errors from 200, and DNS errors from 800. */
const HUNDREDS: Readonly<Record<number, string>> = { 2: 'CERT_ERROR', 8: 'DNS_ERROR' };

/** `description` can be empty, for example after a proxy's 407. The number is then used. */
export function explainLoadFailure(code: number, description: string, host: string): Problem {
  const name = NAMES[-code] ?? HUNDREDS[Math.floor(-code / 100)] ?? 'FAILED';
  return networkProblem(`${description || `ERR_${name}`} (${code})`, host);
}
