import { useEffect, useRef, type ComponentProps, type ReactNode } from 'react';
import type { Rectangle } from '../../preload/sign-in-contract.ts';

interface PlacingBridge {
  send(name: 'placeQrCode', bounds: Rectangle): Promise<void>;
}

/** No event tells of every way in which an element can move, so each frame looks. */
function follow(slot: HTMLElement, bridge: PlacingBridge): () => void {
  let reported = '';
  let frame = 0;
  const look = (): void => {
    const { x, y, width, height } = slot.getBoundingClientRect();
    const place = [x, y, width, height, devicePixelRatio].join();
    if (place !== reported) void bridge.send('placeQrCode', { x, y, width, height });
    reported = place;
    frame = requestAnimationFrame(look);
  };
  slot.scrollIntoView({ block: 'nearest' });
  look();
  return () => cancelAnimationFrame(frame);
}

type Props = ComponentProps<'div'> & { readonly bridge: PlacingBridge };

/** Keeps a space clear. The main process lays DingTalk's frame over it, in a view of its own. */
export function QrSlot({ bridge, ...rest }: Props): ReactNode {
  const slot = useRef<HTMLDivElement>(null);
  useEffect(() => (slot.current ? follow(slot.current, bridge) : undefined), [bridge]);
  return <div {...rest} ref={slot} />;
}
