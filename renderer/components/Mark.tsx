import type { ReactNode } from 'react';

/** The app's own icon, a keyhole. */
export function Mark(): ReactNode {
  return (
    <svg className="mark" viewBox="0 0 64 64" aria-hidden="true">
      <rect width="64" height="64" rx="15" />
      <path d="M32 15a10 10 0 0 0-4.6 18.9L24.5 48h15l-2.9-14.1A10 10 0 0 0 32 15z" />
    </svg>
  );
}
