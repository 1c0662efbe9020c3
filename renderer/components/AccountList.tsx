import { useState, type ReactNode } from 'react';
import type { AccountSummary } from '../../preload/contract.ts';
import { bridge, useMessages } from '../context.ts';
import { Avatar } from './Avatar.tsx';

const SHOWN_AT_FIRST = 4;

/** Each photo is a download, so the rest of a long list shows initials. */
const MAX_PHOTOS = 24;

export function AccountList({
  accounts,
}: {
  readonly accounts: readonly AccountSummary[];
}): ReactNode {
  const { profile } = useMessages();
  const [isExpanded, setExpanded] = useState(false);
  const shown = isExpanded ? accounts : accounts.slice(0, SHOWN_AT_FIRST);
  return (
    <nav className="accounts" aria-labelledby="switch-account">
      <small id="switch-account">{profile.otherAccounts}</small>
      {shown.map(({ id, name, organisation, status, avatarVersion }, index) => (
        <button key={id} onClick={() => void bridge.send('switchAccount', id)}>
          <Avatar id={id} name={name} version={index < MAX_PHOTOS ? avatarVersion : undefined} />
          <span>
            {name ?? profile.unnamed}
            <small>{status === 'needs-sign-in' ? profile.needsSignIn : organisation}</small>
          </span>
        </button>
      ))}
      {accounts.length > SHOWN_AT_FIRST && (
        <button
          className="link"
          aria-expanded={isExpanded}
          onClick={() => setExpanded(!isExpanded)}
        >
          {isExpanded
            ? profile.fewerAccounts
            : profile.moreAccounts(accounts.length - shown.length)}
        </button>
      )}
    </nav>
  );
}
