import { send } from './call.ts';
import type { Transport } from './http.ts';
import { profileSchema } from './schemas.ts';
import type { Profile } from './types.ts';

export function readProfile(
  transport: Transport,
  apiUrl: string,
  accessToken: string,
): Promise<Profile> {
  return send(transport, {
    method: 'GET',
    url: new URL('/v1.0/contact/users/me', apiUrl),
    accessToken,
    reply: profileSchema,
    permissions: ['Contact.User.Read'],
  });
}
