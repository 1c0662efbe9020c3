import { useSyncExternalStore } from 'react';
import { LOADING, signInStore, type SignIn } from '../renderer/sign-in/store.ts';

export { DingTalkQrCode } from '../renderer/components/QrCode.tsx';
export type { Account, Problem, SignIn } from './renderer.ts';

/**
 * The page's sign-in state and actions. `Result` is the type that your `redeem` returns.
 *
 * @example
 * const { account, signIn } = useDingTalkSignIn();
 * return account?.profile?.nick ?? <button onClick={signIn}>使用钉钉登录</button>;
 */
export function useDingTalkSignIn<Result = unknown>(): SignIn<Result> {
  return useSyncExternalStore(
    signInStore.subscribe,
    signInStore.getSnapshot<Result>,
    () => LOADING as SignIn<Result>,
  );
}
