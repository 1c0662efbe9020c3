import type { ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { Agent, type AgentConnectOpts } from 'agent-base';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { SocksProxyAgent } from 'socks-proxy-agent';
import type { HttpRequest } from '../core/http/types.ts';
import { SignInError } from '../core/problems/error.ts';
import type { IssueReason } from '../core/problems/problem.ts';
import { withTimeout } from '../core/scheduling/timing.ts';
import type { ProxyVariable } from './proxy-variables.ts';

/** The proxy's time runs out before the request's, so that a silent proxy is named as the cause. */
const LONGEST_WAIT_MS = 8000;
const SHARE_OF_TIME_LIMIT = 0.8;

/** What Node's and the SOCKS client's errors say about the proxy. The first match wins. */
const MISTAKES: readonly (readonly [RegExp, IssueReason])[] = [
  [/ENOTFOUND|EAI_AGAIN/, 'proxy-not-found'],
  [/WRONG_VERSION|PACKET_LENGTH|EPROTO/, 'proxy-not-tls'],
  [/ECONNREFUSED|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH/, 'proxy-unreachable'],
];

interface TunnelOptions {
  readonly signal: AbortSignal;
  readonly rejectUnauthorized?: true;
}

/** Connects one request through a proxy. If that fails, the error names the proxy's variable. */
export class ProxyTunnel extends Agent {
  readonly #proxy: ProxyVariable;
  readonly #request: HttpRequest;
  readonly #agent: HttpsProxyAgent<string> | SocksProxyAgent;

  constructor(proxy: ProxyVariable, request: HttpRequest, options: TunnelOptions) {
    super();
    this.#proxy = proxy;
    this.#request = request;
    const { href } = proxy.url;
    // With `socks5h`, the proxy looks the host name up. This computer may have no public DNS.
    this.#agent = href.startsWith('socks')
      ? new SocksProxyAgent(href.replace(/^socks5?:/, 'socks5h:'), { timeout: request.timeoutMs })
      : new HttpsProxyAgent(href, options);
  }

  async connect(outgoing: ClientRequest, options: AgentConnectOpts): Promise<Socket> {
    let status = 200;
    outgoing.once('proxyConnect', (reply: { statusCode: number }) => (status = reply.statusCode));
    // For an IP address, the agents would check the certificate against the proxy's name.
    const host = this.#request.url.hostname.replace(/[[\]]/g, '');
    const checked = {
      ...options,
      checkServerIdentity: (_name: string, certificate: PeerCertificate) =>
        checkServerIdentity(host, certificate),
    };
    const connecting = this.#agent.connect(outgoing, checked).catch((error: unknown) => {
      const { code, message } = error as NodeJS.ErrnoException;
      if (/Socks5 Authentication failed|no accepted authentication/.test(message)) {
        this.#failForPassword();
      }
      this.#fail(code, MISTAKES.find(([pattern]) => pattern.test(code ?? message))?.[1]);
    });
    const limit = Math.min(LONGEST_WAIT_MS, this.#request.timeoutMs * SHARE_OF_TIME_LIMIT);
    const socket = await withTimeout(connecting, limit, () =>
      this.#fail('ETIMEDOUT', 'proxy-unreachable'),
    );
    if (status === 407) this.#failForPassword();
    return status === 200 && socket ? socket : this.#fail('PROXY_REFUSED');
  }

  #failForPassword(): never {
    const hasPassword = this.#proxy.url.password !== '';
    this.#fail('PROXY_REFUSED', hasPassword ? 'proxy-wrong-password' : 'proxy-needs-password');
  }

  #fail(remoteCode: string | undefined, reason?: IssueReason): never {
    const issues = reason && [{ reason, location: this.#proxy.name }];
    throw new SignInError({ code: 'proxy', host: this.#request.url.host, remoteCode, issues });
  }
}
