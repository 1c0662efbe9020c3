import type { ReactNode } from 'react';

export function Progress({ children }: { readonly children: ReactNode }): ReactNode {
  return (
    <p role="status" className="progress">
      {children}
    </p>
  );
}
