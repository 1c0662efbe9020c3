import * as z from 'zod/mini';
import { SETTING_KEYS, type Layer, type SettingKey } from './keys.ts';
import { resolveSettings, type Resolution } from './resolve.ts';

/** What the set-up screen saved, in format 1. */
export const savedSetupSchema = z.object({
  values: z.record(z.string(), z.string()),
  secret: z.optional(z.object({ value: z.string(), boundTo: z.string() })),
});

export type SavedSetup = z.infer<typeof savedSetupSchema>;

export const EMPTY_SETUP: SavedSetup = { values: {} };

/** The set-up form as typed. */
export type Draft = Readonly<Partial<Record<SettingKey, string>>>;

/** A saved secret is used only with these. It goes to `apiUrl`, and its app token to `oapiUrl`. */
function secretBinding({ values }: Resolution): string {
  return JSON.stringify([values.clientId, values.apiUrl, values.oapiUrl]);
}

function resolveValues(layers: readonly Layer[], values: Draft): Resolution {
  return resolveSettings([...layers, { source: 'setup', values }]);
}

/**
 * Adds the saved set-up as the lowest layer. Its secret is used only for the app it was saved for.
 */
export function resolveWithSaved(layers: readonly Layer[], saved: SavedSetup): Resolution {
  const withoutSecret = resolveValues(layers, saved.values);
  if (!saved.secret) return withoutSecret;
  if (saved.secret.boundTo === secretBinding(withoutSecret)) {
    return resolveValues(layers, { ...saved.values, clientSecret: saved.secret.value });
  }
  const issues = withoutSecret.issues.map((issue) =>
    issue.reason === 'secret-or-broker'
      ? { ...issue, reason: 'secret-for-other-app' as const }
      : issue,
  );
  return { ...withoutSecret, issues };
}

/** What saving the form would store. An empty secret field keeps the saved secret. */
export function applyDraft(
  layers: readonly Layer[],
  saved: SavedSetup,
  draft: Draft,
): { readonly setup: SavedSetup; readonly resolution: Resolution } {
  const typed = resolveValues(layers, draft);
  const values: Record<string, string> = {};
  let { secret } = saved;

  for (const key of SETTING_KEYS) {
    const source = typed.origins[key]?.source;
    const value = source === 'setup' ? draft[key] : undefined;
    if (key === 'clientSecret') {
      if (value) secret = { value, boundTo: secretBinding(typed) };
    } else {
      // A locked field shows another source's value, which must not replace the saved one.
      const kept = source && source !== 'setup' ? saved.values[key] : value;
      if (kept !== undefined) values[key] = kept;
    }
  }

  const setup = { values, secret };
  return { setup, resolution: resolveWithSaved(layers, setup) };
}
