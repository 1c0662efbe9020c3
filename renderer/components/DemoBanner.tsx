import type { ReactNode } from 'react';
import { bridge, useMessages } from '../context.ts';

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
