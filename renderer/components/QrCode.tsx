import {
  createElement,
  useEffect,
  useRef,
  type ComponentProps,
  type CSSProperties,
  type ReactNode,
} from 'react';
import { defineDingTalkQrCode, QR_TAG } from '../sign-in/qr-element.ts';

/** The same rules as the element's own, so that the code shrinks to fit. */
const SIZE: CSSProperties = {
  position: 'relative',
  display: 'grid',
  gridTemplateColumns: 'minmax(0, 300px)',
  width: 'fit-content',
  maxWidth: '100%',
  height: 'max-content',
  aspectRatio: '1',
};

const FILL: CSSProperties = { position: 'absolute', inset: 0, width: '100%', height: '100%' };

interface Props<Result> extends Omit<ComponentProps<'div'>, 'ref'> {
  /** Called after a scan, with what `signIn()` resolves with. */
  readonly onSuccess?: (result: Result) => void;
}

/**
 * DingTalk's QR code, 300 by 300 unless you style it. Showing it starts a sign-in, and removing it
 * cancels that sign-in.
 *
 * @example
 * const { isSignedIn } = useDingTalkSignIn();
 * return isSignedIn ? <Home /> : <DingTalkQrCode />;
 */
export function DingTalkQrCode<Result = unknown>(props: Props<Result>): ReactNode {
  const { style, children, onSuccess, ...rest } = props;
  const wrapper = useRef<HTMLDivElement>(null);
  defineDingTalkQrCode();
  useEffect(() => {
    const element = wrapper.current;
    const listener = (event: Event): void => onSuccess?.((event as CustomEvent<Result>).detail);
    element?.addEventListener('success', listener);
    return () => element?.removeEventListener('success', listener);
  }, [onSuccess]);
  return (
    <div {...rest} ref={wrapper} style={{ ...SIZE, ...style }}>
      {createElement(QR_TAG, { style: FILL }, children)}
    </div>
  );
}
