import type { WebContents } from 'electron';
import { loginSessions } from '../main/network/sessions.ts';

export type { Account } from '../core/accounts/account.ts';
export type { ApiRequest, Profile, WorkProfile } from '../core/dingtalk/types.ts';
export { SignInError } from '../core/problems/error.ts';
export type { StorageStatus } from '../core/vault/status.ts';
export {
  getAuthCode,
  serveDingTalkAuthCode,
  type AuthCodeOptions,
} from '../main/client/auth-code.ts';
export { createDingTalkSignIn, type DingTalkSignInOptions } from '../main/client/create-client.ts';
export type { DingTalkSignIn } from '../main/client/types.ts';
export { serveDingTalkSignIn } from '../main/client/serve-client.ts';
export type { SignInOptions } from '../main/sign-in/options.ts';
export * from './problems.ts';

/**
 * Whether this is a login window, one of its pop-ups or the QR view. These must navigate freely, so
 * leave them out of your own navigation guards.
 *
 * @example
 * app.on('web-contents-created', (_event, contents) => {
 *   if (!isSignInPage(contents)) contents.on('will-navigate', (event) => event.preventDefault());
 * });
 */
export function isSignInPage({ session }: WebContents): boolean {
  return loginSessions.has(session);
}
