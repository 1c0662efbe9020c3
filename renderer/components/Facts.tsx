import type { ReactNode } from 'react';
import { CopyButton } from './CopyButton.tsx';

export type Fact = readonly [label: string, value: string | number | undefined];

interface Props {
  readonly facts: readonly Fact[];
  readonly canCopy?: boolean;
}

/** Shows labelled values, and leaves out those that are absent. */
export function Facts({ facts, canCopy }: Props): ReactNode {
  return (
    <dl className="facts">
      {facts
        .filter(([, value]) => value)
        .map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>
              <span>{value}</span>
              {canCopy && <CopyButton subject={label} text={String(value)} />}
            </dd>
          </div>
        ))}
    </dl>
  );
}
