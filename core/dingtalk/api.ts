import type { HttpClient } from '../http/transport.ts';
import { SignInError } from '../problems/error.ts';
import { limitConcurrency } from '../scheduling/timing.ts';
import type { Settings } from '../settings/keys.ts';
import { callThroughBroker } from './broker-client.ts';
import { send } from './call.ts';
import { callDirectly } from './direct.ts';
import type { SignIdToken } from './identify.ts';
import { readProfile } from './profile.ts';
import type { DingTalkApi } from './types.ts';
import { toCall } from './user-request.ts';

/** In Electron each write needs a session of its own, and a session is never freed. */
const MAX_CONCURRENT_WRITES = 6;

export function createDingTalkApi(
  http: HttpClient,
  settings: Settings,
  signIdToken?: SignIdToken,
): DingTalkApi {
  const { brokerUrl } = settings;
  const route = brokerUrl
    ? callThroughBroker(http, { ...settings, brokerUrl })
    : callDirectly(http, settings, signIdToken);
  const inTurn = limitConcurrency(MAX_CONCURRENT_WRITES);
  return {
    ...route,

    async exchangeCode(code) {
      const grant = await route.exchangeCode(code);
      // The login URL asks for the organisation too, but the user can edit that.
      if (settings.corpId && grant.corpId !== settings.corpId) {
        throw new SignInError({ code: 'wrong-organisation' });
      }
      return grant;
    },

    readProfile: (accessToken) => readProfile(http, settings.apiUrl, accessToken),

    async request(accessToken, request) {
      const call = { ...toCall(settings.apiUrl, request), accessToken };
      const run = (): Promise<unknown> => send(http, call);
      return call.method === 'GET' ? run() : inTurn(run);
    },
  };
}
