import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { protocol, session, type Session } from 'electron';

const SCHEME = 'app';
const APP_ORIGIN = `${SCHEME}://dingtalk-signin`;

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  'img-src https: http://127.0.0.1:* http://localhost:*', // The avatar.
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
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
  // In memory, so that the avatar is never cached on disk.
  const pageSession = session.fromPartition('main-window');
  pageSession.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
  pageSession.setPermissionCheckHandler(() => false);
  pageSession.setSpellCheckerEnabled(false);

  pageSession.protocol.handle(SCHEME, async ({ url }) => {
    // The URL parser has resolved any dot segments, and nothing is decoded after it.
    const { pathname } = new URL(url);
    const file = path.join(folder, pathname === '/' ? 'index.html' : pathname);
    const contentType = CONTENT_TYPES[path.extname(file)];
    const body = contentType && (await readFile(file).catch(() => undefined));
    if (!body) return new Response(null, { status: 404 });
    const headers = {
      'content-type': contentType,
      'content-security-policy': CONTENT_SECURITY_POLICY,
    };
    return new Response(body, { headers });
  });

  const developmentOrigin = import.meta.env.DEV ? process.env.ELECTRON_RENDERER_URL : undefined;
  return { origin: developmentOrigin ?? APP_ORIGIN, session: pageSession };
}
