import type { Account } from '../../core/accounts/account.ts';
import { ChangeEmitter } from '../../core/scheduling/change-emitter.ts';
import type { PageAccount } from '../../preload/sign-in-contract.ts';
import { servePages, type ServeOptions, type SignInService } from './serve-pages.ts';
import type { DingTalkSignIn } from './types.ts';

/**
 * Lets your pages sign in with a client, and see its accounts. No token reaches a page. Returns the
 * function that stops it.
 *
 * @example
 * const client = createDingTalkSignIn({ clientId: 'ding…', brokerUrl: 'https://signin.example.com' });
 * serveDingTalkSignIn(client, { pages: ['app://my-app/'] });
 */
export function serveDingTalkSignIn(
  client: DingTalkSignIn | Promise<DingTalkSignIn>,
  options: ServeOptions,
): () => void {
  return servePages(Promise.resolve(client).then(toService), options);
}

function toService(client: DingTalkSignIn): SignInService {
  const avatarChanges = new ChangeEmitter();
  const avatars = new Map<string, { readonly askedFor?: number; dataUrl?: string }>();

  /** Starts to fetch an avatar that is missing. One that fails is tried again with the next profile. */
  function withAvatar(account: Account): PageAccount {
    const { id, profile, profileUpdatedAt } = account;
    if (!profile?.avatarUrl) return account;
    const known = avatars.get(profile.avatarUrl);
    if (!known || (!known.dataUrl && known.askedFor !== profileUpdatedAt)) {
      const avatar: { askedFor?: number; dataUrl?: string } = { askedFor: profileUpdatedAt };
      avatars.set(profile.avatarUrl, avatar);
      client.getAvatar?.(id).then(
        (dataUrl) => (avatar.dataUrl = dataUrl) && avatarChanges.notify(),
        () => undefined, // The account has been signed out.
      );
    }
    return { ...account, avatarDataUrl: known?.dataUrl };
  }

  return {
    signIn: async (options) => void (await client.signIn(options)),
    signOut: (id) => client.signOut(id),
    listAccounts: () => client.listAccounts().map(withAvatar),
    recheck: () => client.recheck(),
    watchAccounts(listener) {
      const stops = [client.watchAccounts(listener), avatarChanges.add(listener)];
      return () => stops.forEach((stop) => stop());
    },
  };
}
