import type { ReactNode } from 'react';
import type { StorageStatus } from '../../core/vault/status.ts';
import { bridge, useMessages } from '../context.ts';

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
