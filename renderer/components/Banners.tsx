import type { ReactNode } from 'react';
import type { StorageStatus } from '../../core/vault/status.ts';
import type { UpdateState } from '../../preload/contract.ts';
import { bridge, useAppState, useMessages } from '../context.ts';

export function DemoBanner(): ReactNode {
  const { demo } = useMessages();
  return (
    <header className="banner warning">
      {demo.label}
      <button className="link" onClick={() => void bridge.send('leaveDemo')}>
        {demo.leave}
      </button>
    </header>
  );
}

export function SignedOutNote(): ReactNode {
  const { profile } = useMessages();
  const { signedOut } = useAppState();
  return (
    signedOut && (
      <p role="status" className="notice calm">
        {profile.signedOut(signedOut.name ?? profile.unnamed)}
      </p>
    )
  );
}

export function UpdateBanner({ update }: { readonly update: UpdateState }): ReactNode {
  const { downloading, ready, restart } = useMessages().update;
  if (update.kind === 'none' || update.kind === 'failed') return null;
  const text = (update.kind === 'downloading' ? downloading : ready)(update.version);
  return (
    <aside className="banner">
      <span aria-live="polite">{text}</span>
      {update.kind === 'downloading' ? (
        <progress aria-label={text} max={100} value={update.percent} />
      ) : (
        <button
          className="link"
          aria-busy={update.kind === 'restarting'}
          onClick={() => void bridge.send('restartToUpdate')}
        >
          {restart}
        </button>
      )}
    </aside>
  );
}

/** Windows has no keyring that people know of, so its messages are different. */
const IS_WINDOWS = navigator.userAgent.includes('Windows');

export function StorageNotice({ status }: { readonly status: StorageStatus }): ReactNode {
  const { storage } = useMessages();
  if (status === 'saved') return null;
  const texts = { ...storage, ...(IS_WINDOWS && storage.onWindows) };
  // Having no keyring is a lasting state of the machine, not something that has just gone wrong.
  return (
    <div role={status === 'no-keyring' ? 'status' : 'alert'} className="notice warning">
      <p>{texts[status]}</p>
      {status === 'locked' && (
        <details>
          <summary>{storage.keyLost}</summary>
          <button onClick={() => void bridge.send('startAfresh')}>{storage.startAfresh}</button>
        </details>
      )}
    </div>
  );
}
