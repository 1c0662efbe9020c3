import type { Settings } from '../settings/keys.ts';
import { toCall } from './api-request.ts';
import { createBrokeredHolder } from './brokered.ts';
import { send } from './call.ts';
import { createDirectHolder } from './direct.ts';
import { SignInError } from './errors.ts';
import { profileSchema } from './schemas.ts';
import type { Transport } from './transport.ts';
import type { DingTalk, SecretHolder } from './types.ts';

export function createDingTalk(transport: Transport, settings: Settings): DingTalk {
  const holder = createHolder(transport, settings);
  return {
    ...holder,

    async exchangeCode(code) {
      const grant = await holder.exchangeCode(code);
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

function createHolder(transport: Transport, settings: Settings): SecretHolder {
  const { brokerUrl, clientSecret = '' } = settings;
  return brokerUrl
    ? createBrokeredHolder(transport, { ...settings, brokerUrl })
    : createDirectHolder(transport, { ...settings, clientSecret });
}
