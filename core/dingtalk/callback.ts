import { sanitise } from '../problems/clip.ts';
import { SignInError } from '../problems/error.ts';
import { parseWebUrl } from '../settings/urls.ts';
import type { AuthorizeRequest } from './authorize.ts';

const MAX_CODE_LENGTH = 2048;

export function isCallback(url: string, { redirectUri }: AuthorizeRequest): boolean {
  const actual = parseWebUrl(url);
  const expected = new URL(redirectUri);
  return actual?.origin === expected.origin && actual.pathname === expected.pathname;
}

/** The code in a callback. Nothing in it, not even `error`, is believed until `state` matches. */
export function readCallback(url: string, request: AuthorizeRequest): string {
  if (!isCallback(url, request)) throw new SignInError({ code: 'bad-callback' });
  const query = new URL(url).searchParams;

  const states = query.getAll('state');
  if (states.length !== 1 || states[0] !== request.state) {
    throw new SignInError({ code: 'state-mismatch' });
  }
  if (['authCode', 'code', 'error'].some((name) => query.getAll(name).length > 1)) {
    throw new SignInError({ code: 'bad-callback' });
  }

  const error = query.get('error');
  if (error !== null) throw new SignInError({ code: 'declined', remoteCode: sanitise(error) });

  const code = query.get('authCode') ?? query.get('code');
  if (!code || code.length > MAX_CODE_LENGTH) throw new SignInError({ code: 'bad-callback' });
  return code;
}
