import { useEffect, useState, type ReactNode } from 'react';
import type { Account } from '../../core/accounts/account.ts';
import { bridge } from '../context.ts';

/** Uses the last two characters of a Chinese name, as DingTalk does, or else two initials. */
function initials(name: string): string {
  const words = name.trim().split(/\s+/);
  const [first = ''] = words;
  if (/^\p{Script=Han}+$/u.test(first)) return Array.from(first).slice(-2).join('');
  const letters = words.slice(0, 2).map((word) => Array.from(word)[0]);
  return letters.join('').toUpperCase();
}

interface Props {
  readonly name: string | undefined;
  readonly children?: ReactNode;
}

/** The initials show until a picture has loaded, and stay if none does. */
export function Avatar({ name, children }: Props): ReactNode {
  return (
    <span className="avatar" aria-hidden="true" data-initials={name ? initials(name) : '?'}>
      {children}
    </span>
  );
}

/** If the picture fails to load, it is tried again when the profile is next refreshed. */
export function AvatarImage({ account }: { readonly account: Account }): ReactNode {
  const [source, setSource] = useState<string>();
  const { id } = account;
  const wantedVersion = source ? undefined : account.profileUpdatedAt;
  useEffect(() => {
    if (wantedVersion) void bridge.send('getAvatar', id).then((got) => got && setSource(got));
  }, [id, wantedVersion]);
  return (
    source && (
      <img src={source} alt="" onError={({ currentTarget }) => (currentTarget.hidden = true)} />
    )
  );
}
