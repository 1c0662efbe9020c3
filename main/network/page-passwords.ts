import type { WebContents } from 'electron';
import type { Problem } from '../../core/problems/problem.ts';
import { hostOf, keyOf, type Challenge, type Credentials, type Passwords } from './passwords.ts';

export interface PromptRules {
  /** Whether the URL is the page itself, and not an image, script or frame inside it. */
  readonly isPageLoad: (url: string) => boolean;
  readonly onCancelled: (problem: Problem) => void;
}

/**
 * Only the page itself may cause a prompt. Its images and scripts get only a known proxy password.
 */
export function supplyPasswords(
  contents: WebContents,
  stores: { readonly proxies: Passwords; readonly sites: Passwords },
  rules: PromptRules,
): void {
  const given = new Map<string, Credentials | undefined>();

  async function find(challenge: Challenge, isFirst: boolean): Promise<Credentials | undefined> {
    const passwords = challenge.isProxy ? stores.proxies : stores.sites;
    if (!rules.isPageLoad(challenge.url)) {
      return challenge.isProxy && isFirst ? passwords.find(challenge) : undefined;
    }
    const key = keyOf(challenge);
    const credentials = await passwords.findOrAsk(challenge, isFirst ? undefined : given.get(key));
    given.set(key, credentials);
    if (!credentials) {
      const code = challenge.isProxy ? 'proxy-password-needed' : 'password-needed';
      rules.onCancelled({ code, host: hostOf(challenge) });
    }
    return credentials;
  }

  contents.on('login', (event, details, authInfo, answer) => {
    if (event.defaultPrevented) return; // An app that uses the library has answered.
    event.preventDefault();
    void find({ ...authInfo, url: details.url }, details.firstAuthAttempt).then((found) =>
      found ? answer(found.userName, found.password) : answer(),
    );
  });
}
