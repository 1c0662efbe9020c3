import { exposeBridge } from '../preload/bridge.ts';
import { failedState, HOST_CHANNELS } from '../preload/sign-in-contract.ts';

/**
 * Connects the page to the main process. Call it in your preload script. A sandboxed preload cannot
 * load packages, so your bundler must include this one.
 *
 * @example
 * import { exposeDingTalkSignIn } from 'dingtalk-signin/preload';
 *
 * exposeDingTalkSignIn();
 */
export function exposeDingTalkSignIn(): void {
  exposeBridge(HOST_CHANNELS, failedState);
}
