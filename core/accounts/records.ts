import { createHash } from 'node:crypto';
import * as z from 'zod/mini';
import { profileSchema, workProfileSchema } from '../dingtalk/schemas.ts';
import type { Settings } from '../settings/keys.ts';

const tokensSchema = z.object({
  accessToken: z.string(),
  refreshToken: z.string(),
  obtainedAt: z.number(),
  refreshAt: z.number(),
  expiresAt: z.number(),
  idToken: z.optional(z.object({ value: z.string(), expiresAt: z.number() })),
});

const recordSchema = z.object({
  /** Names one sign-in. Signing in again makes a new record, so late replies cannot touch it. */
  key: z.string(),
  /** Ids that were handed out for this account before it had its present one. */
  formerIds: z.optional(z.array(z.string())),
  /** From `appBinding`. */
  app: z.string(),
  corpId: z.optional(z.string()),
  /** Absent once the sign-in has ended. */
  tokens: z.optional(tokensSchema),
  /** Why there are no tokens, if it is not that the refresh token was rejected. */
  endedBy: z.optional(z.literal('not-a-member')),
  /** Absent until `users/me` has answered once. */
  profile: z.optional(profileSchema),
  profileUpdatedAt: z.optional(z.number()),
  work: z.optional(workProfileSchema),
});

/** What the accounts vault holds, in format 1. Times are milliseconds since 1970. */
export const savedAccountsSchema = z.object({ accounts: z.array(recordSchema) });

export type Tokens = z.infer<typeof tokensSchema>;
export type AccountRecord = z.infer<typeof recordSchema>;
export type SavedAccounts = z.infer<typeof savedAccountsSchema>;

export const NO_ACCOUNTS: SavedAccounts = { accounts: [] };

/** Everywhere that an account's tokens are sent. Under other settings the account lies unused. */
export function appBinding({ clientId, apiUrl, brokerUrl }: Settings): string {
  return JSON.stringify([clientId, apiUrl, brokerUrl]);
}

/** Whether both are one person's sign-ins to one DingTalk app, even by different addresses. */
export function isSamePerson(a: AccountRecord, b: AccountRecord): boolean {
  const clientIdOf = ({ app }: AccountRecord): string | undefined => app.split(',', 1)[0];
  return !!a.profile && a.profile.unionId === b.profile?.unionId && clientIdOf(a) === clientIdOf(b);
}

/** A sign-in replaces the person's earlier one to the same organisation, or to none. */
export function replaces(record: AccountRecord, earlier: AccountRecord): boolean {
  const isSameOrganisation = (earlier.corpId ?? record.corpId) === record.corpId;
  return record.app === earlier.app && isSameOrganisation && isSamePerson(record, earlier);
}

/** The same for every sign-in of one user to one app and organisation, and tells nothing of them. */
export function accountId({ key, app, corpId, profile }: AccountRecord): string {
  if (!profile) return key;
  const identity = JSON.stringify([app, profile.unionId, corpId]);
  return createHash('sha256').update(identity).digest('hex').slice(0, 32);
}
