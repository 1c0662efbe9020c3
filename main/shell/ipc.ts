import type { WebContents } from 'electron';
import * as z from 'zod/mini';
import { LANGUAGES } from '../../core/problems/language.ts';
import { SETTING_KEYS } from '../../core/settings/keys.ts';
import { INTENT_PREFIX, type Intent, type Intents } from '../../preload/contract.ts';

export type IntentHandlers = {
  readonly [Name in Intent]: (
    ...values: Parameters<Intents[Name]>
  ) => ReturnType<Intents[Name]> | Promise<ReturnType<Intents[Name]>>;
};

const MAX_TEXT_LENGTH = 64 * 1024;

const text = z.string().check(z.maxLength(MAX_TEXT_LENGTH));
const pixels = z.number().check(z.gte(-100_000), z.lte(100_000));
const none = z.tuple([]);
const oneText = z.tuple([text]);
const password = z.object({ userName: text, password: text, remember: z.boolean() });
const draft = z.tuple([z.partialRecord(z.enum(SETTING_KEYS), text)]);

const ARGUMENTS: { readonly [Name in Intent]: z.ZodMiniType<Parameters<Intents[Name]>> } = {
  getState: none,
  shown: none,
  online: none,
  setLanguage: z.tuple([z.enum(LANGUAGES)]),
  copyText: oneText,
  copyDiagnostics: none,
  startAfresh: none,
  answer: z.tuple([z.int(), z.union([password, z.int(), z.null()])]),
  startDemo: none,
  leaveDemo: none,
  openSetup: none,
  openConsole: none,
  testSettings: draft,
  saveSettings: draft,
  forgetSecret: none,
  goBack: none,
  signIn: z.tuple([z.enum(['window', 'qr', 'browser'])]),
  cancelSignIn: none,
  placeQrCode: z.tuple([z.object({ x: pixels, y: pixels, width: pixels, height: pixels })]),
  addAccount: none,
  switchAccount: oneText,
  refreshProfile: oneText,
  getAvatar: oneText,
  signOut: oneText,
};

/** Serves the intents to the top frame of one window, and only while it shows the app's page. */
export function serveIntents(
  contents: WebContents,
  pageOrigin: string,
  handlers: Promise<IntentHandlers>,
): void {
  for (const name of Object.keys(ARGUMENTS) as Intent[]) {
    contents.ipc.handle(INTENT_PREFIX + name, async ({ senderFrame }, ...values: unknown[]) => {
      if (senderFrame?.parent !== null || senderFrame.origin !== pageOrigin) {
        throw new Error(`${name} was refused: the sender is not the app's page.`);
      }
      const checked = z.safeParse(ARGUMENTS[name], values);
      if (!checked.success) throw new Error(`${name} was refused: its arguments are not valid.`);
      const handler = (await handlers)[name] as (...checkedValues: unknown[]) => unknown;
      return handler(...checked.data);
    });
  }
}
