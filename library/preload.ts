import { exposeBridge } from '../preload/bridge.ts';
import { HOST_CHANNELS, type HostState } from '../preload/sign-in-contract.ts';

/** Gives the page what `dingtalk-signin/react` needs. A sandboxed preload must have this bundled in. */
export function exposeDingTalkSignIn(): void {
  const detail = 'Call serveDingTalkSignIn before the page loads, with its URL in pages.';
  exposeBridge<HostState>(HOST_CHANNELS, () => ({
    accounts: [],
    attempt: { kind: 'failed', method: 'window', problem: { code: 'invalid-argument', detail } },
  }));
}
