/** The simulator's apps, organisations and people. All of them are made up. */

import { createHash } from 'node:crypto';

export interface App {
  readonly kind: 'internal' | 'third-party';
  readonly clientId: string;
  readonly clientSecret: string;
}

export interface Organisation {
  readonly corpId: string;
  readonly name: string;
  /** What staff type on the exclusive-account page. */
  readonly code: string;
}

export interface Membership {
  readonly corpId: string;
  readonly userId: string;
  readonly name: string;
  readonly isAdministrator: boolean;
  readonly title?: string;
  readonly jobNumber?: string;
  readonly email?: string;
  readonly departmentIds: readonly number[];
}

export interface User {
  readonly unionId: string;
  readonly openId?: string;
  readonly nick?: string;
  readonly mobile?: string;
  readonly email?: string;
  readonly hasAvatar?: boolean;
  readonly memberships: readonly Membership[];
}

export const INTERNAL_APP: App = {
  kind: 'internal',
  clientId: 'dingsimulatorapp',
  clientSecret: 'simulator-app-secret',
};

export const THIRD_PARTY_APP: App = {
  kind: 'third-party',
  clientId: 'suitesimulatorapp',
  clientSecret: 'simulator-suite-secret',
};

/** The organisation that owns the internal app. */
export const HOME: Organisation = {
  corpId: 'ding0qingshan',
  name: '青山科技 Qingshan Tech',
  code: 'qingshan',
};

const PARTNER: Organisation = {
  corpId: 'ding0baiyun',
  name: '白云设计 Baiyun Design',
  code: 'baiyun',
};

export const ORGANISATIONS: readonly Organisation[] = [HOME, PARTNER];

export const DEPARTMENTS: ReadonlyMap<number, string> = new Map([
  [11, '产品部 Product'],
  [12, '研发部 Engineering'],
  [21, '顾问组 Advisers'],
]);

export const USERS: readonly User[] = [
  {
    unionId: 'uNiOnLinXiaoyu01iEiE',
    openId: 'oPeNLinXiaoyu01iEiE',
    nick: '林晓雨 Lin Xiaoyu',
    mobile: '13800138000',
    email: 'xiaoyu@example.com',
    hasAvatar: true,
    memberships: [
      {
        corpId: HOME.corpId,
        userId: 'manager0101',
        name: '林晓雨',
        isAdministrator: true,
        title: '产品经理 Product manager',
        jobNumber: 'QS-0042',
        email: 'lin.xiaoyu@qingshan.example',
        departmentIds: [11, 12],
      },
      {
        corpId: PARTNER.corpId,
        userId: 'adviser0201',
        name: '林晓雨',
        isAdministrator: false,
        departmentIds: [21],
      },
    ],
  },
  {
    unionId: 'uNiOnChenHao02iEiE',
    openId: 'oPeNChenHao02iEiE',
    nick: '陈浩 Chen Hao',
    mobile: '13900139000',
    memberships: [
      {
        corpId: HOME.corpId,
        userId: 'staff0102',
        name: '陈浩',
        isAdministrator: false,
        title: '工程师 Engineer',
        departmentIds: [12],
      },
    ],
  },
  // DingTalk promises no profile field but this one.
  { unionId: 'uNiOnVisitor03iEiE', memberships: [] },
];

/** The app and the people of one simulator: the samples above, or a team's own. */
export interface Directory {
  readonly internalApp: App;
  readonly users: readonly User[];
  readonly departments: ReadonlyMap<number, string>;
}

export function findApp({ internalApp }: Directory, clientId: unknown): App | undefined {
  return [internalApp, THIRD_PARTY_APP].find((app) => app.clientId === clientId);
}

export function findUser({ users }: Directory, unionId: unknown): User | undefined {
  return users.find((user) => user.unionId === unionId);
}

/** A `unionId` differs between developers, and an `openId` between apps. The two apps share neither. */
export function idsOf(
  { unionId, openId }: User,
  clientId: string,
): Pick<User, 'unionId' | 'openId'> {
  if (clientId !== THIRD_PARTY_APP.clientId) return { unionId, openId };
  const derive = (id: string): string =>
    createHash('sha256')
      .update(clientId + id)
      .digest('base64url')
      .slice(0, 20);
  return { unionId: derive(unionId), openId: openId && derive(openId) };
}
