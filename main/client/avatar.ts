import { TIMEOUT_MS } from '../../core/dingtalk/call.ts';
import type { Network } from '../network/network.ts';

const MAX_AVATAR_BYTES = 4 * 1024 * 1024;

/** As a `data:` URL. The page cannot fetch it: Chromium gives pictures no proxy password. */
export async function fetchAvatar(network: Network, url: string): Promise<string | undefined> {
  const limits = { timeoutMs: TIMEOUT_MS, maxBytes: MAX_AVATAR_BYTES, followsRedirects: true };
  const reply = await network
    .http({ method: 'GET', url: new URL(url), headers: {}, ...limits })
    .catch(() => undefined);
  if (reply?.status !== 200) return undefined;
  // Chromium tells every other format by its bytes.
  const isSvg = String(reply.headers?.['content-type']).includes('svg');
  return `data:image/${isSvg ? 'svg+xml' : 'png'};base64,${reply.bytes.toString('base64')}`;
}
