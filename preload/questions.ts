export interface PasswordQuestion {
  readonly kind: 'password';
  /** The host and port that ask for the password. */
  readonly host: string;
  readonly isProxy: boolean;
  /** The server chooses this text, so it cannot be trusted. */
  readonly realm: string;
  /** Whether the password would be sent unencrypted. */
  readonly isExposed: boolean;
  /** Present when the last answer was refused. */
  readonly refusedUserName?: string;
}

export interface PasswordAnswer {
  readonly userName: string;
  readonly password: string;
  /** Only a proxy's password can be remembered. */
  readonly remember: boolean;
}

export interface CertificateChoice {
  readonly subject: string;
  readonly issuer: string;
  /** Milliseconds since 1970. */
  readonly expiresAt: number;
}

export interface CertificateQuestion {
  readonly kind: 'certificate';
  readonly host: string;
  readonly choices: readonly CertificateChoice[];
}

/** A password or certificate prompt. The answer must repeat its `id`. */
export type Question = (PasswordQuestion | CertificateQuestion) & { readonly id: number };
