import { hasCode, SignInError, toProblem } from '../problems/error.ts';
import { withTimeout } from '../scheduling/timing.ts';
import type { Settings } from '../settings/keys.ts';
import { isThirdPartyApp } from '../settings/scope.ts';
import {
  decide,
  isAppSetupError,
  type Identity,
  type Membership,
  type GrantKind,
} from './admission.ts';
import { TIMEOUT_MS } from './call.ts';
import type { Contacts } from './contacts.ts';
import type { Grant, Profile } from './types.ts';

/** After a refresh the lookup gets only this long, because the new refresh token is not saved yet. */
const MIN_LOOKUP_TIMEOUT_MS = 4000;

/** Signs an ID token. `expiresAt` is in seconds since 1970. */
export type SignIdToken = (identity: Identity, expiresAt: number) => Promise<string>;

export interface MembershipCheckerDeps {
  readonly readProfile: (accessToken: string) => Promise<Profile>;
  readonly settings: Settings;
  readonly contacts: Contacts;
  readonly signIdToken?: SignIdToken;
}

/** Finds out who DingTalk has given tokens to, and applies the policy in admission.ts. */
export class MembershipChecker {
  readonly #deps: MembershipCheckerDeps;
  /** An internal app's own organisation, once the contacts have confirmed it. */
  #ownCorpId: string | undefined;

  constructor(deps: MembershipCheckerDeps) {
    this.#deps = deps;
  }

  /** Runs `redeem`, and returns its tokens if the person may have them. */
  async admit(
    grantKind: GrantKind,
    redeem: () => Promise<Grant>,
    claimedCorpId?: string,
  ): Promise<Grant> {
    const { settings, signIdToken } = this.#deps;
    const askedAt = Date.now();
    const grant = await redeem();
    // DingTalk may leave the organisation out of a refresh, but never out of a sign-in.
    const named = grantKind === 'refresh' ? (grant.corpId ?? settings.corpId) : grant.corpId;
    const isOtherOrganisation = settings.corpId !== undefined && named !== settings.corpId;
    if (isOtherOrganisation && grantKind === 'sign-in') {
      throw new SignInError({ code: 'wrong-organisation' });
    }
    if (!isOtherOrganisation && !settings.requireMember && !signIdToken) return grant;

    const timeLeft = grantKind === 'sign-in' ? askedAt + TIMEOUT_MS - Date.now() : 0;
    const timedOut = { code: 'timeout', host: new URL(settings.oapiUrl).host } as const;
    const membership = await withTimeout(
      this.#lookUp(grant, claimedCorpId),
      Math.max(timeLeft, MIN_LOOKUP_TIMEOUT_MS),
      (): Membership => ({ kind: 'unknown', problem: timedOut }),
    );
    const { refusal, identity, problem } = decide(membership, {
      grantKind,
      isOtherOrganisation,
      requireMember: settings.requireMember,
      isCorpIdFromCaller: isThirdPartyApp(settings) && !settings.corpId && !grant.corpId,
    });
    if (refusal) throw new SignInError(refusal);
    if (!identity || !signIdToken) return { ...grant, problem };

    const expiresAt = Math.floor(askedAt / 1000 + grant.expireIn);
    const idToken = await signIdToken(identity, expiresAt);
    return { ...grant, problem, idToken, idTokenExpireIn: expiresAt - Date.now() / 1000 };
  }

  async #lookUp(grant: Grant, claimedCorpId: string | undefined): Promise<Membership> {
    let person: Identity | undefined;
    try {
      const { unionId, nick } = await this.#deps.readProfile(grant.accessToken);
      person = { unionId, name: nick };
      const member = await this.#findMember(unionId, grant.corpId ?? claimedCorpId);
      return { kind: 'member', identity: { ...person, ...member } };
    } catch (error) {
      const problem = toProblem(error);
      if (person && problem.code === 'not-a-member') {
        return { kind: 'not-a-member', identity: person, problem };
      }
      return { kind: 'unknown', identity: person && { ...person, corpId: grant.corpId }, problem };
    }
  }

  /**
   * Uses `corpId` from the settings if it is set. Otherwise a third-party app uses `namedCorpId`,
   * and an internal app searches its own contacts.
   */
  async #findMember(unionId: string, namedCorpId: string | undefined): Promise<Partial<Identity>> {
    const { settings, contacts } = this.#deps;
    const corpId = settings.corpId ?? (isThirdPartyApp(settings) ? namedCorpId : undefined);
    const userId = await contacts.findUserId(corpId, unionId);
    const details = await contacts.readMember(corpId, userId).catch((error: unknown) => {
      if (!isAppSetupError(toProblem(error))) throw error;
    });
    return {
      userId,
      corpId: corpId ?? (await this.#confirmOwnCorpId(namedCorpId, unionId, userId)),
      email: details?.email,
      jobNumber: details?.jobNumber,
      departmentIds: details?.departmentIds,
    };
  }

  /**
   * DingTalk does not tell an internal app its `corpId`. But the app can read only its own contacts,
   * so if a lookup with `corpId` finds the same user, that `corpId` is the app's own.
   */
  async #confirmOwnCorpId(
    corpId: string | undefined,
    unionId: string,
    userId: string,
  ): Promise<string | undefined> {
    if (corpId && !this.#ownCorpId && this.#deps.signIdToken) {
      const found = await this.#deps.contacts
        .findUserId(corpId, unionId)
        .catch((error: unknown) => {
          const isElsewhere = hasCode(error, 'not-a-member', 'unknown');
          if (!isElsewhere && !isAppSetupError(toProblem(error))) throw error;
        });
      if (found === userId) this.#ownCorpId = corpId;
    }
    return this.#ownCorpId;
  }
}
