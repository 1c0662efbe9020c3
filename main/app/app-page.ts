import { readFileSync } from 'node:fs';
import path from 'node:path';
import { protocol, type ProtocolResponse, type Session } from 'electron';
import { openSession } from '../network/sessions.ts';

const ERR_FILE_NOT_FOUND = -6;
const SCHEME = 'app';
const APP_ORIGIN = `${SCHEME}://dingtalk-signin`;

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  'img-src data:', // The avatar.
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
};

export interface AppPage {
  readonly origin: string;
  readonly session: Session;
}

/** Must be called before `ready`. */
export function registerAppScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true } },
  ]);
}

/** Serves the built renderer from `folder`, or in development leaves that to Vite. */
export function serveAppPage(folder: string): AppPage {
  const pageSession = openSession('main-window');

  // `protocol.handle` would load Node's fetch before the first paint, which slows each start.
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  pageSession.protocol.registerBufferProtocol(SCHEME, ({ url }, respond) => {
    try {
      respond(readPageFile(folder, url));
    } catch {
      respond({ error: ERR_FILE_NOT_FOUND });
    }
  });

  const developmentOrigin = import.meta.env.DEV ? process.env.ELECTRON_RENDERER_URL : undefined;
  return { origin: developmentOrigin ?? APP_ORIGIN, session: pageSession };
}

/** This is synchronous, because the event loop is busy at start and would delay each step of a read. */
function readPageFile(folder: string, url: string): ProtocolResponse {
  // The URL parser has already removed any `..`, so the path cannot leave the folder.
  const { pathname } = new URL(url);
  const file = path.join(folder, pathname === '/' ? 'index.html' : pathname);
  return {
    data: readFileSync(file),
    mimeType: CONTENT_TYPES[path.extname(file)] ?? 'application/octet-stream',
    charset: 'utf-8',
    headers: { 'content-security-policy': CONTENT_SECURITY_POLICY },
  };
}
