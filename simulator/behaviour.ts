/** How the simulated console is set up, and which way the service plays what is not known. */
export interface Behaviour {
  /** Registered redirect URLs, matched exactly. With none, the app "does not exist". */
  readonly redirectUris: readonly string[];
  readonly permissions: readonly string[];
  readonly accessTokenSeconds: number;
  /** Added to every API reply, after the request has taken effect. */
  readonly latencyMs: number;
  /** The last hop to the redirect URL. */
  readonly redirectBy: 'script' | '302';
  /** Whether the callback carries `code` beside `authCode`. */
  readonly sendsCodeTwice: boolean;
  /** False stands for a user who has edited `corpId` out of the login URL. */
  readonly honoursCorpId: boolean;
  readonly refreshRepeatsCorpId: boolean;
  readonly refreshKeepsAccessToken: boolean;
  /** The error code for a refresh token that is spent or expired. */
  readonly spentRefreshTokenCode: string;
  /** Whether a token request with both wrong is refused for its secret rather than its code. */
  readonly checksSecretFirst: boolean;
  /** How many times the QR frame reports one scan. */
  readonly qrReports: number;
  /** With `user:password`, the login pages demand it by Basic authentication, with no body. */
  readonly loginPassword?: string;
  /** Whether the consent page asks to stay, as a form with unsaved input does. */
  readonly guardsUnload?: boolean;
}

export const DEFAULT_REDIRECT_URI = 'http://127.0.0.1:18790/callback';

export const DEFAULT_BEHAVIOUR: Behaviour = {
  redirectUris: [DEFAULT_REDIRECT_URI],
  permissions: [
    'Contact.User.Read',
    'Contact.User.mobile',
    'qyapi_base',
    'qyapi_get_member',
    'qyapi_get_department_list',
  ],
  accessTokenSeconds: 7200,
  latencyMs: 0,
  redirectBy: 'script',
  sendsCodeTwice: true,
  honoursCorpId: true,
  refreshRepeatsCorpId: false,
  refreshKeepsAccessToken: false,
  spentRefreshTokenCode: 'invalidParameter.authCode.notFound',
  checksSecretFirst: true,
  qrReports: 2,
};
