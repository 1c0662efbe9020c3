import { useDeferredValue, type ReactNode } from 'react';
import type { AccountSummary } from '../../preload/contract.ts';
import { bridge, useMessages } from '../context.ts';
import { Avatar } from './Avatar.tsx';

const ROWS_IN_SIGHT = 10;

export function AccountList({
  accounts,
}: {
  readonly accounts: readonly AccountSummary[];
}): ReactNode {
  const { profile } = useMessages();
  // The other accounts are below the fold, so they are rendered after the first paint.
  const shown = useDeferredValue(accounts, accounts.slice(0, ROWS_IN_SIGHT));
  return (
    <section className="card">
      <h2>{profile.otherAccounts}</h2>
      <ul className="accounts">
        {shown.map(({ id, name, organisation, status }) => (
          <li key={id}>
            <button onClick={() => void bridge.send('switchAccount', id)}>
              <Avatar name={name} />
              <span>
                {name ?? profile.unnamed}
                {organisation && <small>{organisation}</small>}
                {status === 'needs-sign-in' && <small>{profile.needsSignIn}</small>}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
