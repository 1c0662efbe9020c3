import type { ReactNode } from 'react';
import type { UpdateState } from '../../preload/contract.ts';
import { bridge, useMessages } from '../context.ts';

export function UpdateBanner({ update }: { readonly update: UpdateState }): ReactNode {
  const { downloading, ready, restart } = useMessages().update;
  if (update.kind === 'none' || update.kind === 'failed') return null;
  const text = (update.kind === 'downloading' ? downloading : ready)(update.version);
  return (
    <aside className="banner success">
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
