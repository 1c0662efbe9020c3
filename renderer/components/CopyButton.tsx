import { useState, type ReactNode } from 'react';
import { useMessages } from '../language.ts';

const CONFIRMATION_MS = 1500;

interface Props {
  readonly copy: () => Promise<void>;
  readonly label?: string;
  readonly className?: string;
}

export function CopyButton({ copy, label, className }: Props): ReactNode {
  const messages = useMessages();
  const [hasCopied, setHasCopied] = useState(false);

  async function copyAndConfirm(): Promise<void> {
    await copy();
    setHasCopied(true);
    setTimeout(() => setHasCopied(false), CONFIRMATION_MS);
  }

  return (
    <button
      type="button"
      className={className}
      aria-live="polite"
      onClick={() => void copyAndConfirm()}
    >
      {hasCopied ? messages.copied : (label ?? messages.copy)}
    </button>
  );
}
