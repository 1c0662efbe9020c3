import type { Behaviour } from './behaviour.ts';
import { findUser, ORGANISATIONS, type Directory, type User } from './directory.ts';
import type { World } from './issuer.ts';
import * as pages from './pages.ts';

export interface Login {
  readonly id: string;
  /** The query of the authorize URL. */
  readonly request: Readonly<Record<string, string | undefined>>;
  readonly redirectUri: string;
  readonly isQr: boolean;
  /** What the QR frame is to report, once the phone has answered. */
  result?: { success: boolean; redirectUrl?: string; errorMsg?: string };
}

/** What the person has chosen so far. It travels in the query of each step. */
export interface Answers {
  readonly orgCode?: string;
  readonly user?: string;
  readonly org?: string;
}

export function stepUrl(path: string, login: Login, answers: Answers = {}): string {
  const given = Object.entries({ login: login.id, ...answers }).filter(([, value]) => value);
  return `${path}?${new URLSearchParams(given).toString()}`;
}

export function challengeUrl(login: Login, answers?: Answers): string {
  return stepUrl('/oauth2/challenge.htm', login, answers);
}

export function scopesOf(request: Login['request']): string[] {
  return request.scope?.trim().split(/[\s,]+/) ?? [];
}

export function wantsOrganisation(login: Login): boolean {
  return scopesOf(login.request).includes('corpid');
}

function nameOf(user: User): string {
  return user.nick ?? '访客 Visitor';
}

/** Everyone, or the members of one organisation. */
export function userChoices({ users }: Directory, login: Login, corpId?: string): pages.Choice[] {
  return users
    .filter((user) => !corpId || user.memberships.some((each) => each.corpId === corpId))
    .map((user) => ({ label: nameOf(user), href: challengeUrl(login, { user: user.unionId }) }));
}

/** The page for the first question still open: who, which organisation, then consent. */
export function nextStep(
  world: World,
  login: Login,
  answers: Answers,
  remembered: User | undefined,
): pages.Page {
  const { behaviour, directory } = world;
  const user = findUser(directory, answers.user);
  if (!user) return whoStep(world, login, answers, remembered);
  if (wantsOrganisation(login) && !answers.org) return organisationStep(behaviour, login, user);
  const byScript = behaviour.redirectBy === 'script' && !login.isQr;
  const action = stepUrl('/oauth2/confirm', login, answers);
  return pages.consentPage(nameOf(user), action, { ...behaviour, byScript });
}

function whoStep(
  { behaviour: { desktopClientUrl }, directory }: World,
  login: Login,
  answers: Answers,
  remembered: User | undefined,
): pages.Page {
  const heading = '选择账号 Choose an account';
  if (login.request.exclusiveLogin === 'true') {
    const organisation = ORGANISATIONS.find(
      ({ corpId, code }) => corpId === login.request.exclusiveCorpId || code === answers.orgCode,
    );
    if (!organisation) return pages.organisationCodePage(login.id);
    if (login.isQr)
      return pages.choicePage(heading, userChoices(directory, login, organisation.corpId));
    const providerUrl = stepUrl('/identity-provider', login, { org: organisation.corpId });
    return pages.companySignInPage(organisation.name, providerUrl);
  }
  if (!remembered) {
    const poll = desktopClientUrl && pages.desktopClientPoll(desktopClientUrl, challengeUrl(login));
    return pages.choicePage(heading, userChoices(directory, login), poll);
  }
  // With a login cookie the person cannot choose another account, as on the real page.
  const href = challengeUrl(login, { user: remembered.unionId });
  return pages.choicePage('一键登录 One-click sign-in', [{ label: nameOf(remembered), href }]);
}

function organisationStep(behaviour: Behaviour, login: Login, user: User): pages.Page {
  const required = behaviour.honoursCorpId ? login.request.corpId : undefined;
  const onlyManaged = login.request.org_type === 'management';
  const choices = ORGANISATIONS.filter(({ corpId }) => {
    const membership = user.memberships.find((each) => each.corpId === corpId);
    return membership && (membership.isAdministrator || !onlyManaged);
  })
    .filter(({ corpId }) => !required || corpId === required)
    .map(({ name, corpId }) => ({
      label: name,
      href: challengeUrl(login, { user: user.unionId, org: corpId }),
    }));
  return choices.length > 0
    ? pages.choicePage('选择组织 Choose an organisation', choices)
    : pages.messagePage('没有可选的组织 No organisation to choose');
}
