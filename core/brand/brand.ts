import { readFile, stat } from 'node:fs/promises';
import path from 'node:path';
import { MAX_LOGO_BYTES } from '../problems/limits.ts';
import type { SettingIssue } from '../problems/problem.ts';
import { withTimeout } from '../scheduling/timing.ts';
import { explainFileError } from '../settings/file.ts';
import { BRAND_KEYS, type BrandSettings, type Layer } from '../settings/keys.ts';
import {
  locate,
  pick,
  resolveWithUpdates,
  type FullResolution,
  type Picked,
  type Resolution,
} from '../settings/resolve.ts';
import type { Brand } from './types.ts';

/** A logo on a network drive that does not answer must not hold up the start. */
const LOGO_TIMEOUT_MS = 1000;

/** A file's name can lie, so its type is read from its first bytes. */
const IMAGE_TYPES: Readonly<Record<string, RegExp>> = {
  png: /^\x89PNG/,
  jpeg: /^\xff\xd8\xff/,
  webp: /^RIFF.{4}WEBP/s,
  'svg+xml': /^[^<]{0,8}(<[?!].*)?<svg\b/s,
};

export interface BrandResolution extends Omit<Picked, 'given'> {
  readonly brand: Brand;
  /** `brandLogo` is an absolute path here. */
  readonly values: BrandSettings;
}

/** Returns a picture as a `data:` URL, or says why it cannot be used. */
async function readImage(file: string): Promise<string | SettingIssue> {
  try {
    const stats = await stat(file);
    if (!stats.isFile() || stats.size > MAX_LOGO_BYTES) return { reason: 'not-image' };
    const bytes = await readFile(file);
    const start = bytes.toString('latin1', 0, 4096);
    const [type] = Object.entries(IMAGE_TYPES).find(([, pattern]) => pattern.test(start)) ?? [];
    return type ? `data:image/${type};base64,${bytes.toString('base64')}` : { reason: 'not-image' };
  } catch (error) {
    return explainFileError(error);
  }
}

/** Every setting, for the tools that list them. A bad brand is in `issues`, but leaves `settings`. */
export async function resolveAll(
  layers: readonly Layer[],
  signIn?: Resolution,
): Promise<FullResolution & BrandResolution> {
  const [others, brand] = [resolveWithUpdates(layers, signIn), await resolveBrand(layers)];
  return {
    brand: brand.brand,
    values: { ...others.values, ...brand.values },
    origins: { ...others.origins, ...brand.origins },
    issues: [...others.issues, ...brand.issues],
    settings: others.settings,
  };
}

/** A bad value is left out and listed in `issues`. It never stops a sign-in. */
export async function resolveBrand(layers: readonly Layer[]): Promise<BrandResolution> {
  const { given: values, origins, issues } = pick(layers, BRAND_KEYS);
  const brand = {
    name: values.brandName,
    color: values.brandColor,
    supportContact: values.supportContact,
  };
  if (!values.brandLogo) return { brand, values, origins, issues };

  // A relative path in a settings file starts from that file's folder.
  const layer = origins.brandLogo;
  const brandLogo = path.resolve(path.dirname(layer?.file ?? '.'), values.brandLogo);
  const logo = await withTimeout(readImage(brandLogo), LOGO_TIMEOUT_MS, (): SettingIssue => ({
    reason: 'file-unreadable',
    detail: 'ETIMEDOUT',
  }));
  const isRead = typeof logo === 'string';
  if (!isRead) issues.push({ ...logo, key: 'brandLogo', location: locate('brandLogo', layer) });
  return {
    brand: isRead ? { ...brand, logo } : brand,
    values: { ...values, brandLogo },
    origins,
    issues,
  };
}
