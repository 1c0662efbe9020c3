import { createDingTalkApi } from '../dingtalk/api.ts';
import type { SecretSettings } from '../dingtalk/app-tokens.ts';
import { Contacts, ROOT_DEPARTMENT } from '../dingtalk/contacts.ts';
import type { HttpClient } from '../http/transport.ts';
import { toProblem } from '../problems/error.ts';
import type { Problem, ProblemCode } from '../problems/problem.ts';
import type { Settings } from '../settings/keys.ts';
import { asksForCorpId, isThirdPartyApp } from '../settings/scope.ts';
import { failed, notChecked, PASSED, type Verdict } from './check.ts';

export const CONTACT_PERMISSIONS = [
  'qyapi_base',
  'qyapi_get_member',
  'qyapi_get_department_list',
  'Contact.Org.Read',
] as const;

export interface AppVerdicts {
  readonly broker: Verdict;
  /** DingTalk gives one answer for the ID and the secret together. */
  readonly credentials: Verdict;
  readonly permission: (name: (typeof CONTACT_PERMISSIONS)[number]) => Verdict;
}

function problemOf(call: Promise<unknown>): Promise<Problem | undefined> {
  return call.then(() => undefined, toProblem);
}

function shutsOutApp({ code }: Problem): boolean {
  return code === 'app-disabled' || code === 'app-not-installed';
}

export function unknownApp(broker: Verdict): AppVerdicts {
  return { broker, credentials: notChecked('blocked'), permission: () => notChecked('blocked') };
}

export async function checkThroughBroker(
  send: HttpClient,
  settings: Settings,
): Promise<AppVerdicts> {
  const dingtalk = createDingTalkApi(send, settings);
  const disagreement = await problemOf(dingtalk.prepareSignIn());
  if (disagreement) return unknownApp(failed(disagreement));
  const credentials = await dingtalk.checkCredentials().then(
    // For a third-party app, an older broker's yes rests on the order of DingTalk's checks.
    (proof) =>
      proof === 'proven' && !isThirdPartyApp(settings) ? PASSED : notChecked('on-broker'),
    (error: unknown) => failed(toProblem(error)),
  );
  const { problem } = credentials;
  if (problem && problem.code !== 'wrong-credentials') return unknownApp(credentials);
  return { broker: PASSED, credentials, permission: () => notChecked('on-broker') };
}

export async function checkDirectly(
  send: HttpClient,
  settings: SecretSettings,
): Promise<AppVerdicts> {
  const { corpId } = settings;
  const broker = notChecked('no-broker');
  const contacts = new Contacts(send, settings);
  const atToken = await problemOf(contacts.appTokens.get(corpId));
  const credentials = await checkCredentials(send, settings, atToken);
  if (credentials.result === 'failed') return { ...unknownApp(broker), credentials };

  // The organisation is then learnt at each sign-in, and its permissions with it.
  if (
    atToken?.code === 'organisation-needed' &&
    (asksForCorpId(settings.scope) || settings.requireMember)
  ) {
    return { broker, credentials, permission: () => notChecked('no-organisation') };
  }
  if (atToken) {
    const result = shutsOutApp(atToken) ? 'failed' : 'warning';
    const permission: AppVerdicts['permission'] = (name) =>
      name === 'qyapi_base' ? { result, problem: atToken } : notChecked('blocked');
    return { broker, credentials, permission };
  }
  const verdicts = {
    qyapi_base: PASSED,
    qyapi_get_member: await probe(contacts.findUserId(corpId, 'doctor'), 'not-a-member'),
    qyapi_get_department_list: await probe(
      contacts.readDepartmentName(corpId, ROOT_DEPARTMENT),
      'outside-contact-scope',
    ),
    'Contact.Org.Read': await probe(contacts.readOrgName(corpId)),
  };
  return { broker, credentials, permission: (name) => verdicts[name] };
}

async function checkCredentials(
  send: HttpClient,
  settings: SecretSettings,
  atToken: Problem | undefined,
): Promise<Verdict> {
  if (atToken?.code === 'wrong-credentials') return failed(atToken);
  const exchangeWith = (clientSecret: string): Promise<Problem | undefined> =>
    problemOf(createDingTalkApi(send, { ...settings, clientSecret }).exchangeCode('doctor'));

  const problem = await exchangeWith(settings.clientSecret);
  if (problem && problem.code !== 'code-rejected') return failed(problem);
  if (!atToken) return PASSED;
  // A complaint about the made-up code vouches for the secret only if a wrong one draws another.
  const control = await exchangeWith('doctor-wrong-secret');
  return control?.code === 'wrong-credentials' ? PASSED : notChecked('inconclusive');
}

/** `harmless` is a refusal that only a call with the permission gets far enough to meet. */
async function probe(call: Promise<unknown>, harmless?: ProblemCode): Promise<Verdict> {
  const problem = await problemOf(call);
  if (!problem || problem.code === harmless) return PASSED;
  if (shutsOutApp(problem)) return failed(problem);
  return { result: problem.code === 'missing-permission' ? 'warning' : 'not-checked', problem };
}
