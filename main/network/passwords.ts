import type { AuthInfo } from 'electron';
import * as z from 'zod/mini';
import { sanitise } from '../../core/problems/redact.ts';
import { isSecure } from '../../core/settings/text.ts';
import type { Vault } from '../../core/vault/vault.ts';
import type { PasswordAnswer, PasswordQuestion } from '../../preload/questions.ts';

const credentialsSchema = z.object({ userName: z.string(), password: z.string() });

/** What the proxies vault holds, in format 1: a password by scheme, host and port. */
export const savedProxiesSchema = z.object({ proxies: z.record(z.string(), credentialsSchema) });

export type Credentials = z.infer<typeof credentialsSchema>;
export type SavedProxies = z.infer<typeof savedProxiesSchema>;

/** A request for a password, which came while loading `url`. */
export interface Challenge extends AuthInfo {
  readonly url: string;
}

export interface PasswordOptions {
  /** Resolves with nothing when the person cancels. */
  readonly ask: (
    question: PasswordQuestion,
    challenge: Challenge,
  ) => Promise<PasswordAnswer | undefined>;
  readonly asksAgainAfterCancel?: boolean;
  readonly openVault?: () => Promise<Vault<SavedProxies>>;
}

/** Each Chromium session has its own passwords. This lets one answer serve all of our sessions. */
export class Passwords {
  readonly #options: PasswordOptions;
  readonly #known = new Map<string, Credentials>();
  readonly #prompts = new Map<string, Promise<Credentials | undefined>>();
  /** Background retries must not bring back a prompt that was cancelled. */
  readonly #declinedProxies = new Set<string>();
  #vault: Promise<Vault<SavedProxies> | undefined> | undefined;

  constructor(options: PasswordOptions) {
    this.#options = options;
  }

  /** Returns the password that is known or is being typed now. It never opens a prompt. */
  async find(challenge: Challenge): Promise<Credentials | undefined> {
    await this.#openVault();
    const key = keyOf(challenge);
    return this.#prompts.get(key) ?? this.#known.get(key);
  }

  /** Prompts if no password is known. `refused` is the one that this request has already tried. */
  async findOrAsk(challenge: Challenge, refused?: Credentials): Promise<Credentials | undefined> {
    await this.#openVault();
    const key = keyOf(challenge);
    const known = this.#known.get(key);
    if (known && known !== refused) return known;
    if (this.#declinedProxies.has(key)) return undefined;

    const prompt =
      this.#prompts.get(key) ??
      this.#prompt(challenge, refused).finally(() => this.#prompts.delete(key));
    this.#prompts.set(key, prompt);
    return prompt;
  }

  allowPrompts(): void {
    this.#declinedProxies.clear();
  }

  async #prompt(challenge: Challenge, refused?: Credentials): Promise<Credentials | undefined> {
    const key = keyOf(challenge);
    // A refused password is deleted at once, because repeating it could lock the person's account.
    if (this.#known.delete(key)) void this.#save(key, undefined);

    const answer = await this.#options.ask(toQuestion(challenge, refused), challenge);
    if (!answer) {
      if (challenge.isProxy && !this.#options.asksAgainAfterCancel) this.#declinedProxies.add(key);
      return undefined;
    }
    const credentials = { userName: answer.userName, password: answer.password };
    this.#known.set(key, credentials);
    if (challenge.isProxy && answer.remember) void this.#save(key, credentials);
    return credentials;
  }

  #openVault(): Promise<Vault<SavedProxies> | undefined> {
    this.#vault ??= Promise.resolve(this.#options.openVault?.()).then((vault) => {
      for (const saved of Object.entries(vault?.value.proxies ?? {})) this.#known.set(...saved);
      return vault;
    });
    return this.#vault;
  }

  async #save(key: string, credentials: Credentials | undefined): Promise<void> {
    const vault = await this.#vault;
    if (!vault || vault.value.proxies[key] === credentials) return;
    const others = Object.entries(vault.value.proxies).filter(([each]) => each !== key);
    const proxies = Object.fromEntries(credentials ? [...others, [key, credentials]] : others);
    await vault.update(() => ({ proxies }));
  }
}

export function hostOf({ host, port }: AuthInfo): string {
  return `${host}:${port}`;
}

/** The key includes the scheme, so that a server cannot get an NTLM password by asking for Basic. */
export function keyOf(challenge: Challenge): string {
  const { isProxy, scheme, url, realm } = challenge;
  return `${scheme} ${isProxy ? hostOf(challenge) : `${new URL(url).origin} ${realm}`}`;
}

function toQuestion(challenge: Challenge, refused: Credentials | undefined): PasswordQuestion {
  const { isProxy, scheme, url, realm } = challenge;
  return {
    kind: 'password',
    host: hostOf(challenge),
    isProxy,
    realm: sanitise(realm),
    isExposed: !isProxy && scheme === 'basic' && !isSecure(new URL(url)),
    refusedUserName: refused?.userName,
  };
}
