import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { PNG } from 'pngjs';
import { LANGUAGES } from '../../core/problems/language.ts';
import startTestDesktop, { withDesktop } from './test-desktop.ts';
import { tour, type Stop } from './tour.ts';

const DOCS_FOLDER = 'docs/images';
const EVERY_SCREEN_FOLDER = 'test-results/screens';
const IN_DOCS = /^((sign-in|qr|setup|error|brand)-(en|zh-CN)-light|profile-(en|zh-CN)-dark)$/;

/** The QR code is in a view of its own, which a screenshot of the page leaves out. */
async function capture({ name, app, page }: Stop): Promise<Buffer> {
  const picture = await page.screenshot({ animations: 'disabled', scale: 'css' });
  if (name !== 'qr') return picture;
  const view = app.windows().find((each) => each !== page);
  const slot = await page.locator('.qr-slot').boundingBox();
  if (!view || !slot) throw new Error('The QR code is not on screen.');
  const whole = PNG.sync.read(picture);
  const code = PNG.sync.read(await view.screenshot({ scale: 'css' }));
  PNG.bitblt(code, whole, 0, 0, code.width, code.height, Math.round(slot.x), Math.round(slot.y));
  return PNG.sync.write(whole);
}

await withDesktop(startTestDesktop, async (scratch) => {
  for (const folder of [DOCS_FOLDER, EVERY_SCREEN_FOLDER]) mkdirSync(folder, { recursive: true });
  for (const language of LANGUAGES) {
    await tour(path.join(scratch, language), language, async (stop) => {
      for (const colorScheme of ['light', 'dark'] as const) {
        await stop.page.emulateMedia({ colorScheme });
        const name = `${stop.name}-${language}-${colorScheme}`;
        const picture = await capture(stop);
        writeFileSync(path.join(EVERY_SCREEN_FOLDER, `${name}.png`), picture);
        if (IN_DOCS.test(name)) writeFileSync(path.join(DOCS_FOLDER, `${name}.png`), picture);
      }
    });
  }
  console.log(`Updated ${DOCS_FOLDER}. Every screen is in ${EVERY_SCREEN_FOLDER}.`);
});
