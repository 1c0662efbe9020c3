import { createElement, type ComponentProps, type ReactNode } from 'react';
import { defineDingTalkQrCode, QR_TAG } from '../sign-in/qr-element.ts';

/**
 * DingTalk's QR code, 300 by 300 unless you style it. Showing it starts a sign-in, and removing it
 * cancels that sign-in.
 *
 * @example
 * const { accounts } = useDingTalkSignIn();
 * return accounts.length === 0 ? <DingTalkQrCode /> : <Home />;
 */
export function DingTalkQrCode(props: Omit<ComponentProps<'div'>, 'ref'>): ReactNode {
  const { style, children, ...rest } = props;
  defineDingTalkQrCode();
  return (
    <div {...rest} style={{ width: 300, maxWidth: '100%', aspectRatio: '1', ...style }}>
      {createElement(QR_TAG, { style: { width: '100%', height: '100%' } }, children)}
    </div>
  );
}
