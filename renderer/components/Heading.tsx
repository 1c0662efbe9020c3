import type { ReactNode } from 'react';

function takeFocus(heading: HTMLElement | null): void {
  // This attribute lets the app and the benchmark measure when the screen was painted.
  heading?.setAttribute('elementtiming', 'heading');
  heading?.focus({ preventScroll: true });
  heading?.closest('main')?.scrollTo(0, 0);
}

/** A screen's title. It takes the focus, so that keyboards and screen readers start from it. */
export function Heading({ children }: { readonly children: ReactNode }): ReactNode {
  return (
    <h1 tabIndex={-1} ref={takeFocus}>
      {children}
    </h1>
  );
}
