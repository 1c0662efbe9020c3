import { send } from './call.ts';
import type { HttpClient } from '../http/transport.ts';
import { profileSchema } from './schemas.ts';
import type { Profile } from './types.ts';

export const PROFILE_PATH = '/v1.0/contact/users/me';

export function readProfile(
  http: HttpClient,
  apiUrl: string,
  accessToken: string,
): Promise<Profile> {
  return send(http, {
    method: 'GET',
    url: new URL(PROFILE_PATH, apiUrl),
    accessToken,
    reply: profileSchema,
    permissions: ['Contact.User.Read'],
  });
}
