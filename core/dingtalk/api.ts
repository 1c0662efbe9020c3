import { SignInError } from '../problems/error.ts';
import type { Settings } from '../settings/keys.ts';
import { callThroughBroker } from './brokered.ts';
import { send } from './call.ts';
import { callDirectly } from './direct.ts';
import type { Transport } from './http.ts';
import { profileSchema } from './schemas.ts';
import type { DingTalkApi, CallsNeedingSecret } from './types.ts';
import { toCall } from './user-request.ts';

export function createDingTalkApi(transport: Transport, settings: Settings): DingTalkApi {
  const route = chooseRoute(transport, settings);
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

    readProfile: (accessToken) =>
      send(transport, {
        method: 'GET',
        url: new URL('/v1.0/contact/users/me', settings.apiUrl),
        accessToken,
        reply: profileSchema,
        permissions: ['Contact.User.Read'],
      }),

    request: async (accessToken, request) =>
      send(transport, { ...toCall(settings.apiUrl, request), accessToken }),
  };
}

function chooseRoute(transport: Transport, settings: Settings): CallsNeedingSecret {
  const { brokerUrl, clientSecret = '' } = settings;
  return brokerUrl
    ? callThroughBroker(transport, { ...settings, brokerUrl })
    : callDirectly(transport, { ...settings, clientSecret });
}
