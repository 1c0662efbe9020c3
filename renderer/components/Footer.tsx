import type { ReactNode } from 'react';
import { LANGUAGE_NAMES } from '../../messages/index.ts';
import { bridge, useAppState, useMessages } from '../context.ts';

export function Footer(): ReactNode {
  const messages = useMessages();
  const { language, canOpenSetup, screen, question, about } = useAppState();
  const other = language === 'en' ? 'zh-CN' : 'en';
  return (
    <footer>
      {canOpenSetup && screen.kind !== 'setup' && !question && (
        <button className="link" onClick={() => void bridge.send('openSetup')}>
          {messages.settings}
        </button>
      )}
      {!about && !question && (
        <button className="link" onClick={() => void bridge.send('showAbout', true)}>
          {messages.about.heading}
        </button>
      )}
      <button className="link" lang={other} onClick={() => void bridge.send('setLanguage', other)}>
        {LANGUAGE_NAMES[other]}
      </button>
    </footer>
  );
}
