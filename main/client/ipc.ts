import { unescape } from 'node:querystring';
import { domainToASCII } from 'node:url';
import type { IpcMain, WebContents, WebFrameMain } from 'electron';
import * as z from 'zod/mini';
import type { Channels, SignInCommands } from '../../preload/sign-in-contract.ts';

export type Handlers<Commands> = {
  readonly [Name in keyof Commands]: Commands[Name] extends (
    ...values: infer Values
  ) => infer Result
    ? (...values: Values) => Result | Promise<Result>
    : never;
};

export type ArgumentSchemas<Commands> = {
  readonly [Name in keyof Commands]: Commands[Name] extends (...values: infer Values) => unknown
    ? z.ZodMiniType<Values>
    : never;
};

const MAX_TEXT_LENGTH = 64 * 1024;

export const text = z.string().check(z.maxLength(MAX_TEXT_LENGTH));
export const none = z.tuple([]);
const pixels = z.number().check(z.gte(-100_000), z.lte(100_000));

export const SIGN_IN_ARGUMENTS: ArgumentSchemas<SignInCommands<unknown>> = {
  getState: none,
  online: none,
  signIn: z.tuple([z.enum(['window', 'qr', 'browser'])]),
  cancelSignIn: none,
  placeQrCode: z.tuple([z.object({ x: pixels, y: pixels, width: pixels, height: pixels })]),
  signOut: z.tuple([text]),
};

export interface Service<Commands> {
  readonly ipc: IpcMain;
  readonly channels: Channels;
  /** The URLs of the pages to serve. */
  readonly pages: readonly string[];
  readonly schemas: ArgumentSchemas<Commands>;
  readonly handlersFor: (sender: WebContents) => Promise<Handlers<Commands>>;
}

/** A page is identified by its origin. All files share one origin, so they also need their path. */
function identityOf(url: string): string {
  const { protocol, hostname, port, pathname } = new URL(url);
  // Chromium and Node escape different characters, and only Chromium lowercases every host.
  const site = `${protocol}//${domainToASCII(unescape(hostname)) || hostname.toLowerCase()}:${port}`;
  const file = protocol === 'file:' ? unescape(pathname) : '';
  return site + (process.platform === 'win32' ? file.toLowerCase() : file);
}

export function isPageUrl(url: string, pages: readonly string[]): boolean {
  return URL.canParse(url) && pages.some((page) => identityOf(page) === identityOf(url));
}

export function showsPage(frame: WebFrameMain | null, pages: readonly string[]): boolean {
  return frame?.parent === null && isPageUrl(frame.url, pages);
}

/**
 * Handles commands from top frames that show one of the pages. Returns the function that stops it.
 */
export function serveCommands<Commands>(service: Service<Commands>): () => void {
  const { ipc, channels, pages, schemas, handlersFor } = service;
  const names = Object.keys(schemas) as (keyof Commands & string)[];
  for (const name of names) {
    ipc.handle(
      channels.commandPrefix + name,
      async ({ sender, senderFrame }, ...values: unknown[]) => {
        if (!showsPage(senderFrame, pages)) {
          const url = senderFrame?.parent ? 'a frame inside it' : senderFrame?.url.split(/[?#]/)[0];
          throw new Error(
            `${name} was refused: the sender is not the app's page. It is ${url}, but pages lists only ${pages.join(', ')}.`,
          );
        }
        const checked = z.safeParse(schemas[name], values);
        if (!checked.success) throw new Error(`${name} was refused: its arguments are not valid.`);
        const handler = (await handlersFor(sender))[name] as (
          ...checkedValues: unknown[]
        ) => unknown;
        return handler(...(checked.data as unknown[]));
      },
    );
  }
  return () => names.forEach((name) => ipc.removeHandler(channels.commandPrefix + name));
}
