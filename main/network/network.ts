import type { Session } from 'electron';
import type { HttpRequest } from '../../core/dingtalk/http.ts';
import {
  askOncePerHost,
  onCertificateRequest,
  type ChooseCertificate,
} from './client-certificates.ts';
import { Passwords, type PasswordParts } from './passwords.ts';
import { sendOver, type RawReply } from './send.ts';
import { openSession, SessionPool } from './sessions.ts';
import { TimeLimits } from './time-limits.ts';

export interface NetworkParts {
  readonly askPassword: PasswordParts['ask'];
  readonly chooseCertificate: ChooseCertificate;
  readonly openProxyVault?: PasswordParts['openVault'];
  /** For an `askPassword` that is a program, which cannot be pestered. */
  readonly asksAgainAfterCancel?: boolean;
  /** Awaited before each use of a session. */
  readonly prepareSession?: (session: Session) => unknown;
}

/** Sessions with no open connection. */
const oneUseSessions = new SessionPool('one-use');

/** What every connection shares: the person's answers, and the time limits that wait for them. */
export class Network {
  readonly timeLimits = new TimeLimits();
  readonly passwords: Passwords;
  readonly chooseCertificate: ChooseCertificate;
  readonly prepareSession: NetworkParts['prepareSession'];
  #selectForCalls: ReturnType<typeof askOncePerHost>;
  #apiSession: Session | undefined;

  constructor(parts: NetworkParts) {
    const { askPassword, chooseCertificate, openProxyVault, asksAgainAfterCancel } = parts;
    this.prepareSession = parts.prepareSession;
    this.passwords = new Passwords({
      ask: (...question) => this.timeLimits.pauseFor(askPassword(...question)),
      openVault: openProxyVault,
      asksAgainAfterCancel,
    });
    this.chooseCertificate = (question) => this.timeLimits.pauseFor(chooseCertificate(question));
    this.#selectForCalls = askOncePerHost(this.chooseCertificate);
  }

  readonly send = async (request: HttpRequest): Promise<RawReply> => {
    const reply = await this.#sendOnce(request);
    if (!request.isWorthRetrying?.(reply)) return reply;
    // got is the largest module here, and most runs never need it.
    const { retry } = await import('./retry.ts');
    return retry((again) => this.#sendOnce(again), request, reply);
  };

  /** The person has asked for something, so a prompt that they cancelled may come again. */
  allowPrompts(): void {
    this.passwords.allowPrompts();
    this.#selectForCalls = askOncePerHost(this.chooseCertificate);
  }

  /** Opens ahead of time the sessions that an exchange and a profile would wait for. */
  warmUp(): void {
    this.#apiSession ??= openSession('api');
    oneUseSessions.warmUp();
  }

  async #sendOnce(request: HttpRequest): Promise<RawReply> {
    const { url, isOneUse } = request;
    // Chromium silently resends a request when a connection drops that it has used before.
    const session = isOneUse ? oneUseSessions.take() : (this.#apiSession ??= openSession('api'));
    const target = `${url.hostname}:${url.port || 443}`;
    const stopListening = onCertificateRequest((contents, host) =>
      !contents && host === target ? this.#selectForCalls : undefined,
    );
    try {
      await this.prepareSession?.(session);
      return await sendOver(session, request, this);
    } finally {
      stopListening();
      if (isOneUse) void session.closeAllConnections().then(() => oneUseSessions.giveBack(session));
    }
  }
}
