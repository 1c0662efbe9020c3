export interface PasswordQuestion {
  readonly kind: 'password';
  /** Who is asking, with the port. */
  readonly host: string;
  readonly isProxy: boolean;
  /** The server's own words, which prove nothing. */
  readonly realm: string;
  /** Whether the password would be readable on its way there. */
  readonly isExposed: boolean;
  /** Present when the last answer was refused. */
  readonly refusedUserName?: string;
}

export interface PasswordAnswer {
  readonly userName: string;
  readonly password: string;
  /** Counts only for a proxy. */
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

/** What the network needs from the person. An answer names the question by its `id`. */
export type Question = (PasswordQuestion | CertificateQuestion) & { readonly id: number };
