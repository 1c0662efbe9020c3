import type { ReactNode } from 'react';
import { bridge } from '../bridge.ts';

/** Reports where the slot is whenever it may have moved. */
function follow(slot: HTMLDivElement): () => void {
  const report = (): void => {
    const { x, y, width, height } = slot.getBoundingClientRect();
    void bridge.send('placeQrCode', { x, y, width, height });
  };
  slot.parentElement?.scrollIntoView({ block: 'nearest' });
  const observer = new ResizeObserver(report);
  for (let box: Element | null = slot; box; box = box.parentElement) observer.observe(box);
  addEventListener('scroll', report, true);
  return () => {
    observer.disconnect();
    removeEventListener('scroll', report, true);
  };
}

/** Keeps a space clear. The main process lays DingTalk's frame over it, in a view of its own. */
export function QrSlot(): ReactNode {
  return <div className="qr-slot" ref={follow} />;
}
