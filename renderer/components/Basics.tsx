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

export function Progress({ children }: { readonly children: ReactNode }): ReactNode {
  return (
    <p role="status" className="progress">
      {children}
    </p>
  );
}

/** The app's own icon, a keyhole. */
export function AppIcon(): ReactNode {
  return (
    <svg className="mark" viewBox="0 0 64 64" aria-hidden="true">
      <rect width="64" height="64" rx="15" />
      <path d="M32 15a10 10 0 0 0-4.6 18.9L24.5 48h15l-2.9-14.1A10 10 0 0 0 32 15z" />
    </svg>
  );
}
