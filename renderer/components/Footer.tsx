import { use, type ReactNode } from 'react';
import { LANGUAGE_NAMES } from '../../messages/index.ts';
import { bridge, LanguageContext, useMessages } from '../context.ts';
import { CopyButton } from './CopyButton.tsx';

export function Footer({ canOpenSetup }: { readonly canOpenSetup: boolean }): ReactNode {
  const messages = useMessages();
  const other = use(LanguageContext) === 'en' ? 'zh-CN' : 'en';
  return (
    <footer>
      {canOpenSetup && (
        <button className="link" onClick={() => void bridge.send('openSetup')}>
          {messages.settings}
        </button>
      )}
      <CopyButton
        className="link"
        label={messages.copyDiagnostics}
        copy={() => bridge.send('copyDiagnostics')}
      />
      <button className="link" lang={other} onClick={() => void bridge.send('setLanguage', other)}>
        {LANGUAGE_NAMES[other]}
      </button>
    </footer>
  );
}
