import * as z from 'zod/mini';
import { en } from 'zod/locales';
import type { Behaviour } from './behaviour.ts';
import { DEPARTMENTS, HOME, INTERNAL_APP, USERS, type Directory, type User } from './directory.ts';

/**
 * Someone who can sign in to the simulator. An ID that is left out is made up.
 *
 * @example
 * await startSimulator({ people: [{ name: '张三', userId: 'u1', departments: ['财务部'] }] });
 */
export interface Person {
  readonly name: string;
  readonly unionId?: string;
  readonly openId?: string;
  readonly userId?: string;
  readonly mobile?: string;
  readonly email?: string;
  readonly title?: string;
  readonly jobNumber?: string;
  /** The departments' names. */
  readonly departments?: readonly string[];
  /** False for someone who has a DingTalk account, but is not in the organisation. */
  readonly isMember?: boolean;
}

const FIRST_DEPARTMENT_ID = 101;

const name = z.string().check(z.minLength(1));
const text = z.optional(name);
const texts = z.optional(z.array(z.string()));
const flag = z.optional(z.boolean());
const number = z.optional(z.number());

const person = z.strictObject({
  name,
  unionId: text,
  openId: text,
  userId: text,
  mobile: text,
  email: text,
  title: text,
  jobNumber: text,
  departments: texts,
  isMember: flag,
} satisfies Record<keyof Person, unknown>);

const behaviour = z.strictObject({
  redirectUris: texts,
  permissions: texts,
  accessTokenSeconds: number,
  latencyMs: number,
  callsPerSecond: number,
  redirectBy: z.optional(z.enum(['script', '302'])),
  sendsCodeTwice: flag,
  honoursCorpId: flag,
  refreshRepeatsCorpId: flag,
  refreshKeepsAccessToken: flag,
  spentRefreshTokenCode: z.optional(z.string()),
  checksSecretFirst: flag,
  qrReports: number,
  qrNeedsOrgType: flag,
  profileNeedsScope: flag,
  refreshKeepsRefreshToken: flag,
  hidesRootDepartment: flag,
  hidesDepartmentNames: flag,
  desktopClientUrl: z.optional(z.string()),
  workEmailField: z.optional(z.enum(['org_email', 'email'])),
  leavers: texts,
  disabledMembers: texts,
  loginPassword: z.optional(z.string()),
  guardsUnload: flag,
} satisfies Record<keyof Behaviour, unknown>);

const options = z.extend(behaviour, {
  port: number,
  signingKey: z.optional(z.string()),
  clientId: text,
  people: z.optional(z.array(person)),
});

/** Plain JavaScript and JSON files do not see the types, and a misspelt option must not be ignored. */
function check(schema: z.ZodMiniType, given: unknown): void {
  const { error } = z.safeParse(schema, given, { error: en().localeError });
  if (error)
    throw new TypeError(`The simulator's options are not valid:\n${z.prettifyError(error)}`);
}

export const checkOptions = (given: unknown): void => check(options, given);
export const checkBehaviour = (given: unknown): void => check(behaviour, given);

export function createDirectory(
  clientId = INTERNAL_APP.clientId,
  people?: readonly Person[],
): Directory {
  const internalApp = { ...INTERNAL_APP, clientId };
  if (!people) return { internalApp, users: USERS, departments: DEPARTMENTS };

  const names = [...new Set(people.flatMap(({ departments = [] }) => departments))];
  const idOf = (department: string): number => FIRST_DEPARTMENT_ID + names.indexOf(department);
  const users = people.map((each, index): User => {
    const { name, mobile, email, title, jobNumber, departments = [], isMember = true } = each;
    const number = index + 1;
    const { unionId = `union${number}`, openId = `open${number}`, userId = `user${number}` } = each;
    const membership = { corpId: HOME.corpId, userId, name, email, title, jobNumber };
    const memberships = isMember
      ? [{ ...membership, isAdministrator: false, departmentIds: departments.map(idOf) }]
      : [];
    return { unionId, openId, nick: name, mobile, email, memberships };
  });
  if (new Set(users.map(({ unionId }) => unionId)).size < users.length) {
    throw new TypeError('Two of the simulator’s people have the same unionId.');
  }
  return { internalApp, users, departments: new Map(names.map((each) => [idOf(each), each])) };
}
