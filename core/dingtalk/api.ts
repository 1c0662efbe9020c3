import { SignInError } from '../problems/error.ts';
import type { Settings } from '../settings/keys.ts';
import { callThroughBroker } from './brokered.ts';
import { send } from './call.ts';
import { callDirectly } from './direct.ts';
import type { Transport } from './http.ts';
import type { SignIdToken } from './identify.ts';
import { readProfile } from './profile.ts';
import type { DingTalkApi } from './types.ts';
import { toCall } from './user-request.ts';

export function createDingTalkApi(
  transport: Transport,
  settings: Settings,
  signIdToken?: SignIdToken,
): DingTalkApi {
  const { brokerUrl, clientSecret = '' } = settings;
  const route = brokerUrl
    ? callThroughBroker(transport, { ...settings, brokerUrl })
    : callDirectly(transport, { ...settings, clientSecret }, signIdToken);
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

    readProfile: (accessToken) => readProfile(transport, settings.apiUrl, accessToken),

    request: async (accessToken, request) =>
      send(transport, { ...toCall(settings.apiUrl, request), accessToken }),
  };
}
