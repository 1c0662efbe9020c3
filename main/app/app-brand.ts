import { readFileSync } from 'node:fs';
import path from 'node:path';
import { app, nativeImage, type BrowserWindow } from 'electron';
import { resolveBrand } from '../../core/brand/brand.ts';
import type { Brand } from '../../core/brand/types.ts';
import { PACKAGED_ICON_NAME } from '../../core/policy/locations.ts';
import type { Log } from '../../core/problems/problem.ts';
import type { Layer } from '../../core/settings/keys.ts';
import { MESSAGES } from '../../messages/index.ts';

/** X11 ignores an icon that is much larger than this. */
const ICON_SIZE = 128;

function findAppIcon(): string {
  return app.isPackaged
    ? path.join(process.resourcesPath, PACKAGED_ICON_NAME)
    : path.join(app.getAppPath(), 'build/icon.png');
}

/** This is synchronous, because waiting for the event loop would delay the first paint. */
function readAppIcon(): string | undefined {
  try {
    return `data:image/png;base64,${readFileSync(findAppIcon(), 'base64')}`;
  } catch {
    return undefined; // The screens work without a logo.
  }
}

/** Electron reads only PNG and JPEG, so a logo of another type leaves the package's icon in place. */
export function showIcon(window: BrowserWindow, { logo = '' }: Brand): void {
  if (process.platform === 'darwin') return; // macOS has no window icons.
  const fromLogo = nativeImage.createFromDataURL(logo);
  const image = fromLogo.isEmpty() ? nativeImage.createFromPath(findAppIcon()) : fromLogo;
  if (image.isEmpty()) return;
  const longerSide = image.getAspectRatio() > 1 ? 'width' : 'height';
  window.setIcon(image.resize({ [longerSide]: ICON_SIZE, quality: 'good' }));
}

/** The brand in the settings. Where they give none, the name and the icon of the package are used. */
export async function loadAppBrand(layers: readonly Layer[], log: Log): Promise<Brand> {
  const { brand, issues } = await resolveBrand(layers);
  if (issues.length > 0) log('brand settings ignored', { code: 'invalid-settings', issues });
  // Our own name has a translation, so the screen fills it in.
  const productName = app.getName() === MESSAGES.en.appName ? undefined : app.getName();
  return {
    ...brand,
    name: brand.name ?? productName,
    logo: brand.logo ?? readAppIcon(),
  };
}
