import * as z from 'zod/mini';
import { SignInError } from '../problems/error.ts';
import type { Call } from './call.ts';
import type { ApiRequest } from './types.ts';

/** Other APIs can return long lists, so their limit is higher than a sign-in's. */
const MAX_API_REPLY_BYTES = 16 * 1024 * 1024;

const RULES = {
  method: 'must be GET, POST, PUT, PATCH or DELETE',
  path: 'must be a path on the API host, such as /v1.0/contact/users/me',
  query: 'must be an object of texts, numbers and booleans',
  body: 'must be something that JSON can hold, and needs a method other than GET',
} as const;

const requestSchema = z.object({
  method: z.optional(z.enum(['GET', 'POST', 'PUT', 'PATCH', 'DELETE'])),
  path: z.string().check(z.startsWith('/')),
  query: z.nullish(z.record(z.string(), z.nullish(z.union([z.string(), z.number(), z.boolean()])))),
});

/** Validates a host app's request, because plain JavaScript does not see the types. */
export function toCall(apiUrl: string, request: ApiRequest): Call<unknown> {
  const checked = z.safeParse(requestSchema, request);
  if (!checked.success) refuse((checked.error.issues[0]?.path[0] ?? 'path') as keyof ApiRequest);
  const { method = 'GET', path, query } = checked.data;
  const { body } = request;
  if (body !== undefined && (method === 'GET' || !isJson(body))) refuse('body');

  // The user's token goes with the request, so no path may lead off the API host.
  const url = URL.canParse(path, apiUrl) ? new URL(path, apiUrl) : undefined;
  if (url?.origin !== apiUrl) refuse('path');
  for (const [name, value] of Object.entries(query ?? {})) {
    if (value !== undefined && value !== null) url.searchParams.set(name, String(value));
  }
  return { method, url, body, reply: z.unknown(), maxBytes: MAX_API_REPLY_BYTES };
}

function isJson(value: unknown): boolean {
  try {
    return JSON.stringify(value) !== undefined;
  } catch {
    return false;
  }
}

function refuse(field: keyof ApiRequest): never {
  throw new SignInError({ code: 'invalid-argument', detail: `${field} ${RULES[field]}.` });
}
