import * as z from 'zod/mini';
import type { Settings } from '../settings/keys.ts';
import { createBrokeredHolder } from './brokered.ts';
import { send } from './call.ts';
import { createDirectHolder } from './direct.ts';
import { SignInError } from './errors.ts';
import { profileSchema } from './schemas.ts';
import type { Transport } from './transport.ts';
import type { ApiRequest, DingTalk, SecretHolder } from './types.ts';

/** Lists from the wider API run larger than anything that signing in reads. */
const MAX_API_REPLY_BYTES = 16 * 1024 * 1024;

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

    async request(accessToken, request) {
      const { method = 'GET', body } = request;
      if (method === 'GET' && body !== undefined) {
        throw new SignInError({ code: 'invalid-argument', detail: 'A GET request has no body.' });
      }
      const url = resolveApiUrl(settings.apiUrl, request);
      const reply = z.unknown();
      return send(transport, {
        method,
        url,
        accessToken,
        body,
        reply,
        maxBytes: MAX_API_REPLY_BYTES,
      });
    },
  };
}

function createHolder(transport: Transport, settings: Settings): SecretHolder {
  const { brokerUrl, clientId, clientSecret = '' } = settings;
  return brokerUrl
    ? createBrokeredHolder(transport, brokerUrl, clientId)
    : createDirectHolder(transport, { ...settings, clientSecret });
}

/** The user's token goes with the request, so no path may lead off the API host. */
function resolveApiUrl(apiUrl: string, { path, query = {} }: ApiRequest): URL {
  const url = /^\//.test(path) && URL.canParse(path, apiUrl) ? new URL(path, apiUrl) : undefined;
  if (url?.origin !== apiUrl) {
    const detail = 'path must be a path on the API host, such as /v1.0/contact/users/me.';
    throw new SignInError({ code: 'invalid-argument', detail });
  }
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, String(value));
  return url;
}
