import type { ReactNode } from 'react';
import { bridge } from '../bridge.ts';
import { useMessages } from '../language.ts';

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
