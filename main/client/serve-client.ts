import { BrowserWindow, ipcMain, type WebContents } from 'electron';
import { toProblem } from '../../core/problems/error.ts';
import type { Language } from '../../core/problems/language.ts';
import {
  HOST_CHANNELS,
  type HostState,
  type SignInIntents,
} from '../../preload/sign-in-contract.ts';
import { refuseArgument } from './host-options.ts';
import { serveIntents, showsPage, SIGN_IN_ARGUMENTS, type Handlers } from './intents.ts';
import type { DingTalkSignIn } from './interface.ts';
import { SignInFlow } from './sign-in-flow.ts';

export interface ServeOptions {
  /** The URLs of your own pages. No other page is answered, and no frame inside one. */
  readonly pages: readonly string[];
  /** Of the login window's menu and notices. The system's by default. */
  readonly language?: Language;
}

type HostIntents = SignInIntents<HostState>;

/** Lets your windows sign in through `dingtalk-signin/preload`. Returns the function that stops it. */
export function serveDingTalkSignIn(
  client: DingTalkSignIn | Promise<DingTalkSignIn>,
  options: ServeOptions,
): () => void {
  const { pages } = { ...options };
  if (!(
    pages?.length > 0 &&
    pages.every?.((page) => /^[a-z][\w+.-]*:\/\//i.test(page) && URL.canParse(page))
  )) {
    refuseArgument('pages must list the URLs of your own pages, such as file:///… or app://….');
  }
  const served = new Map<WebContents, ReturnType<typeof serveWindow>>();
  const opened = Promise.resolve(client).then(
    (ready) => ({ ready }),
    (error: unknown) => ({ problem: toProblem(error) }),
  );

  const stopServing = serveIntents<HostIntents>({
    ipc: ipcMain,
    channels: HOST_CHANNELS,
    pages,
    schemas: SIGN_IN_ARGUMENTS,
    async handlersFor(sender) {
      const outcome = await opened;
      if ('problem' in outcome)
        return refusing({
          accounts: [],
          attempt: { kind: 'failed', method: 'window', ...outcome },
        });
      let service = served.get(sender);
      if (!service) {
        service = serveWindow(outcome.ready, sender, options);
        served.set(sender, service);
        sender.once('destroyed', () => {
          served.get(sender)?.stop();
          served.delete(sender);
        });
      }
      return service.handlers;
    },
  });
  return () => {
    stopServing();
    for (const { stop } of served.values()) stop();
  };
}

/** With no client, a page can only show why. */
function refusing(state: HostState): Handlers<HostIntents> {
  const nothing = (): void => undefined;
  return {
    getState: () => state,
    online: nothing,
    signIn: nothing,
    cancelSignIn: nothing,
    placeQrCode: nothing,
    signOut: nothing,
  };
}

function serveWindow(
  client: DingTalkSignIn,
  contents: WebContents,
  { pages, language }: ServeOptions,
): { readonly handlers: Handlers<HostIntents>; readonly stop: () => void } {
  const window =
    BrowserWindow.fromWebContents(contents) ?? refuseArgument('The page is in no BrowserWindow.');
  const flow = new SignInFlow(window, () => language);
  const getState = (): HostState => ({ accounts: client.listAccounts(), attempt: flow.state });
  const push = (): void => {
    if (contents.isDestroyed() || !showsPage(contents.mainFrame, pages)) return;
    contents.send(HOST_CHANNELS.state, getState());
  };
  const stops = [flow.changes.add(push), client.watchAccounts(push), () => flow.cancel()];
  return {
    stop: () => stops.forEach((stop) => stop()),
    handlers: {
      getState,
      online: () => client.recheck(),
      signIn: (method) => flow.start(client, method),
      cancelSignIn: () => flow.cancel(),
      placeQrCode: (bounds) => flow.placeQrCode(bounds),
      signOut: (id) => client.signOut(id),
    },
  };
}
