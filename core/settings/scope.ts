/** `openid`, then `corpid` to learn the organisation, then any permission codes. */
export type Scope = 'openid' | 'openid corpid' | `openid ${string}`;

/** For example `Contact.User.Read`. A single word is probably a typing mistake. */
const PERMISSION_CODE = /^[a-z][a-z\d]*([._:-][a-z\d]+)+$/i;

export function parseScope(text: string): Scope | undefined {
  const words = text
    .split(/(?:[\s+,]|%20)+/)
    .filter(Boolean)
    .map((word) => (/^(openid|corpid)$/i.test(word) ? word.toLowerCase() : word));
  const codes = [...new Set(words)].filter((word) => word !== 'openid' && word !== 'corpid');
  if (!words.includes('openid') || !codes.every((code) => PERMISSION_CODE.test(code)))
    return undefined;
  const scope = ['openid', ...codes].join(' ') as Scope;
  return words.includes('corpid') ? withCorpIdScope(scope) : scope;
}

/** `corpId` and `orgType` work only with the `corpid` scope, so they add it by default. */
export function defaultScope(corpId: string | undefined, orgType: string | undefined): Scope {
  return corpId || orgType ? 'openid corpid' : 'openid';
}

export function isThirdPartyApp({ clientId }: { readonly clientId: string }): boolean {
  return clientId.startsWith('suite');
}

export function asksForCorpId(scope: Scope): boolean {
  return scope.split(' ').includes('corpid');
}

export function withCorpIdScope(scope: Scope): Scope {
  return asksForCorpId(scope) ? scope : `openid corpid${scope.slice('openid'.length)}`;
}
