import { useState, type ReactNode } from 'react';
import { useMessages } from '../context.ts';

const CONFIRMATION_MS = 1500;

interface Props {
  readonly copy: () => Promise<void>;
  readonly label?: string;
  /** Names what is copied, so that a screen reader can tell several Copy buttons apart. */
  readonly subject?: string;
  readonly className?: string;
}

export function CopyButton({ copy, label, subject, className }: Props): ReactNode {
  const messages = useMessages();
  const [hasCopied, setHasCopied] = useState(false);

  async function copyAndConfirm(): Promise<void> {
    await copy();
    setHasCopied(true);
    setTimeout(() => setHasCopied(false), CONFIRMATION_MS);
  }

  const text = hasCopied ? messages.copied : (label ?? messages.copy);
  return (
    <button
      type="button"
      className={className}
      aria-label={subject && `${text} ${subject}`}
      aria-live="polite"
      onClick={() => void copyAndConfirm()}
    >
      {text}
    </button>
  );
}
