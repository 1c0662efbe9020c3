import { SignInError } from '../core/problems/error.ts';
import type { IssueReason } from '../core/problems/problem.ts';
import { normaliseText } from '../core/settings/text.ts';

export interface ProxyVariable {
  readonly name: string;
  readonly url: URL;
}

/** As in curl, the lower-case name wins. An empty variable counts as not set. */
function findName(environment: NodeJS.ProcessEnv, name: string): string | undefined {
  return [name.toLowerCase(), name].find((each) => normaliseText(environment[each] ?? ''));
}

export function readProxy(
  environment: NodeJS.ProcessEnv,
  variable: string,
): ProxyVariable | undefined {
  const name = findName(environment, variable);
  if (!name) return undefined;
  const url = parseProxy(environment[name] ?? '');
  if (url instanceof URL) return { name, url };
  throw new SignInError({ code: 'invalid-settings', issues: [{ reason: url, location: name }] });
}

export function readNoProxy(environment: NodeJS.ProcessEnv): string {
  return normaliseText(environment[findName(environment, 'NO_PROXY') ?? ''] ?? '').replace(
    /[;|]/g,
    ',',
  );
}

/** Reads a proxy's address as people type it, or names the mistake. */
export function parseProxy(typed: string): URL | IssueReason {
  // A password can hold any character, so only the parts around it are tidied.
  const [, start = '', credentials = '', end = ''] =
    /^([\s"'“”]*[a-z\d]+(?:[:：][/\\]+|\/\/))?(?:(.*)[@＠])?(.*)$/is.exec(typed) ?? [];
  const scheme = (/[a-z\d]+/i.exec(start)?.[0] ?? 'http')
    .toLowerCase()
    .replace('socks5h', 'socks5');
  const [, host = '', port, rest = ''] =
    /^(\[.*?\]|[^:/]*)(?::([^/]*))?(.*)$/s.exec(normaliseText(end).replaceAll('。', '.')) ?? [];

  if (/\.pac\b|wpad\.dat/i.test(rest)) return 'proxy-script';
  if (!/^(https?|socks5?)$/.test(scheme)) return 'proxy-scheme';
  if (
    !/^([\p{L}\w.-]+|\[[\da-f:.]+\])$/iu.test(host) ||
    /[;,=\s]|:\/\//.test(`${port ?? ''}${rest}`)
  ) {
    return 'proxy-address';
  }
  if (port !== undefined && !(/^\d+$/.test(port) && +port >= 1 && +port <= 65_535))
    return 'proxy-port';
  const origin = `${scheme}://${host}${port ? `:${port}` : ''}`;
  if (!URL.canParse(origin)) return 'proxy-address';

  const [, user = '', password = ''] = /^[\s"'“”]*([^:：]*)[:：]?(.*)$/s.exec(credentials) ?? [];
  return Object.assign(new URL(origin), { username: encode(user), password: encode(password) });
}

/** Text that is already percent-encoded stays as it is. */
function encode(text: string): string {
  try {
    return encodeURIComponent(decodeURIComponent(text));
  } catch {
    return text.replaceAll('%', '%25');
  }
}

/** An entry of NO_PROXY is `*`, or a host with an optional port. It covers subdomains too. */
export function bypassesProxy({ protocol, hostname, port }: URL, noProxy: string): boolean {
  const actualPort = port || (protocol === 'https:' ? '443' : '80');
  return noProxy.split(/[,\s]+/).some((entry) => {
    const [, host, entryPort = actualPort] = /^\*?\.?(.*?)(?::(\d+))?$/.exec(entry) ?? [];
    const isHost = !!host && `.${hostname}`.endsWith(`.${host.toLowerCase()}`);
    return entry === '*' || hostname === `[${entry}]` || (isHost && entryPort === actualPort);
  });
}
