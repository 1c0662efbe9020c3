import { hasCode, SignInError, toProblem } from '../problems/error.ts';
import type { Settings } from '../settings/keys.ts';
import { TIMEOUT_MS } from './call.ts';
import type { Contacts } from './contacts.ts';
import type { HttpClient } from '../http/transport.ts';
import { readProfile } from './profile.ts';
import type { Grant } from './types.ts';

/** A new refresh token is waiting to be saved, and a desktop gives the broker five seconds extra. */
const SHORTEST_LIMIT_MS = 4000;

/** Whom DingTalk has just given tokens to. */
export interface Identity {
  readonly unionId: string;
  readonly name?: string;
  readonly corpId?: string;
  readonly userId?: string;
}

/** `expiresAt` is in seconds since 1970. */
export type SignIdToken = (identity: Identity, expiresAt: number) => Promise<string>;

export interface IdentifyParts {
  readonly http: HttpClient;
  readonly settings: Settings;
  readonly contacts: Contacts;
  readonly signIdToken?: SignIdToken;
}

export interface Occasion {
  readonly kind: 'sign-in' | 'refresh';
  /** The caller's word, which counts only once that organisation's contacts bear it out. */
  readonly claimedCorpId?: string;
}

/** Redeems a code or a refresh token, then checks membership and adds an ID token, if asked to. */
export async function redeemAndIdentify(
  parts: IdentifyParts,
  occasion: Occasion,
  redeem: () => Promise<Grant>,
): Promise<Grant> {
  const { settings, signIdToken } = parts;
  const askedAt = Date.now();
  const grant = await redeem();
  // One for another organisation is about to be refused as such.
  const isElsewhere = settings.corpId && grant.corpId && grant.corpId !== settings.corpId;
  if (isElsewhere || !(settings.requireMember || signIdToken)) return grant;

  const isSignIn = occasion.kind === 'sign-in';
  const limitMs = Math.max(SHORTEST_LIMIT_MS, isSignIn ? askedAt + TIMEOUT_MS - Date.now() : 0);
  try {
    const identity = await identify(parts, occasion, grant, AbortSignal.timeout(limitMs));
    if (!signIdToken) return grant;
    const expiresAt = Math.floor(askedAt / 1000 + grant.expireIn);
    const idToken = await signIdToken(identity, expiresAt);
    return { ...grant, idToken, idTokenExpireIn: expiresAt - Date.now() / 1000 };
  } catch (error) {
    if (settings.requireMember && (isSignIn || hasCode(error, 'not-a-member'))) throw error;
    return { ...grant, problem: toProblem(error) };
  }
}

async function identify(
  { http, settings, contacts }: IdentifyParts,
  { claimedCorpId }: Occasion,
  grant: Grant,
  deadline: AbortSignal,
): Promise<Identity> {
  const inTime = <Result>(call: Promise<Result>, url: string): Promise<Result> =>
    new Promise((resolve, reject) => {
      deadline.onabort = () =>
        reject(new SignInError({ code: 'timeout', host: new URL(url).host }));
      call.then(resolve, reject);
    });

  const { apiUrl, oapiUrl, requireMember } = settings;
  const { unionId, nick: name } = await inTime(
    readProfile(http, apiUrl, grant.accessToken),
    apiUrl,
  );
  const corpId = grant.corpId ?? settings.corpId ?? claimedCorpId;
  try {
    return {
      unionId,
      name,
      corpId,
      userId: await inTime(contacts.findUserId(corpId, unionId), oapiUrl),
    };
  } catch (error) {
    if (requireMember) throw error;
    return { unionId, name, corpId: hasCode(error, 'not-a-member') ? undefined : grant.corpId };
  }
}
