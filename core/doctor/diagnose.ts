import type { HttpClient } from '../http/transport.ts';
import type { Settings } from '../settings/keys.ts';
import type { Resolution } from '../settings/resolve.ts';
import { failed, notChecked, PASSED, type Check } from './check.ts';
import {
  checkDirectly,
  checkThroughBroker,
  CONTACT_PERMISSIONS,
  unknownApp,
  type AppVerdicts,
} from './credentials.ts';
import { checkHosts, visitHosts, type Visits } from './hosts.ts';

/** Checks all that can be checked with nobody signed in. The command and the set-up screen share it. */
export async function diagnose(
  send: HttpClient,
  { settings, issues }: Resolution,
): Promise<Check[]> {
  if (!settings) {
    const blocked = notChecked('blocked');
    return [
      { name: 'settings', ...failed({ code: 'invalid-settings', issues }) },
      ...(['host', 'certificate', 'clock'] as const).map((name) => ({ name, ...blocked })),
      ...listAppChecks(unknownApp(blocked)),
    ];
  }
  const visits = await visitHosts(send, settings);
  const app = await checkApp(send, settings, visits);
  return [{ name: 'settings', ...PASSED }, ...checkHosts(visits), ...listAppChecks(app)];
}

async function checkApp(
  send: HttpClient,
  settings: Settings,
  visits: Visits,
): Promise<AppVerdicts> {
  const { clientSecret = '' } = settings;
  if (visits.broker) {
    const { problem } = visits.broker;
    return problem
      ? unknownApp(failed({ ...problem, code: 'broker-unavailable' }))
      : checkThroughBroker(send, settings);
  }
  if (visits.api.problem) return unknownApp(notChecked('no-broker'));
  const app = await checkDirectly(send, { ...settings, clientSecret });
  const permission: AppVerdicts['permission'] = (name) => {
    const verdict = app.permission(name);
    const isNeeded =
      settings.requireMember && (name === 'qyapi_base' || name === 'qyapi_get_member');
    return isNeeded && verdict.problem ? failed(verdict.problem) : verdict;
  };
  return { ...app, permission };
}

function listAppChecks({ broker, credentials, permission }: AppVerdicts): Check[] {
  const later = notChecked('needs-sign-in');
  return [
    { name: 'broker', ...broker },
    { name: 'client-id', ...credentials },
    { name: 'secret', ...credentials },
    ...CONTACT_PERMISSIONS.map((subject): Check => ({
      name: 'permission',
      subject,
      ...permission(subject),
    })),
    { name: 'permission', subject: 'Contact.User.Read', ...later },
    { name: 'permission', subject: 'Contact.User.mobile', ...later },
    { name: 'redirect-url', ...later },
  ];
}
