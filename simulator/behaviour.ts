/**
 * How the simulated console is set up, and what the simulator does where DingTalk's docs are silent.
 *
 * @example
 * simulator.configure({ permissions: ['Contact.User.Read'], latencyMs: 200 });
 */
export interface Behaviour {
  /** Matched exactly, but a host alone admits any port and path. With none, the app "does not exist". */
  readonly redirectUris: readonly string[];
  readonly permissions: readonly string[];
  readonly accessTokenSeconds: number;
  /** Added to every API reply, after the request has taken effect. */
  readonly latencyMs: number;
  /** How many calls each API takes in any one second. DingTalk's standard plan allows 20. */
  readonly callsPerSecond?: number;
  /** The last hop to the redirect URL. */
  readonly redirectBy: 'script' | '302';
  /** Whether the callback carries `code` beside `authCode`. */
  readonly sendsCodeTwice: boolean;
  /** False stands for a user who has edited `corpId` out of the login URL. */
  readonly honoursCorpId: boolean;
  readonly refreshRepeatsCorpId: boolean;
  readonly refreshKeepsAccessToken: boolean;
  /** The error code for a refresh token that is used or expired. */
  readonly spentRefreshTokenCode: string;
  /** If the secret and the code are both wrong, whether the error names the secret. */
  readonly checksSecretFirst: boolean;
  /** How many times the QR frame reports one scan. */
  readonly qrReports: number;
  /** Whether the QR frame refuses `corpId` without `org_type`, as DingTalk's guide says. */
  readonly qrNeedsOrgType?: boolean;
  /** Whether `users/me` also wants `Contact.User.Read` named in the scope. */
  readonly profileNeedsScope?: boolean;
  /** Whether a refresh gives the same refresh token back, still good. */
  readonly refreshKeepsRefreshToken?: boolean;
  /** Whether the contact scope is only a part of the organisation, so that department 1 is outside it. */
  readonly hidesRootDepartment?: boolean;
  /** Whether departments come with no name, as they do for some third-party apps. */
  readonly hidesDepartmentNames?: boolean;
  /** The login page polls this origin as it would DingTalk's desktop client. Any simulator answers. */
  readonly desktopClientUrl?: string;
  /** The field that holds a member's work email. `org_email` by default. */
  readonly workEmailField?: 'org_email' | 'email';
  /** The userids of people who have left their organisation. */
  readonly leavers?: readonly string[];
  /** The userids of enterprise accounts that are disabled, but still in the contacts. */
  readonly disabledMembers?: readonly string[];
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
    'Contact.Org.Read',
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
