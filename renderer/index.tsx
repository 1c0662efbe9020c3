import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { MESSAGES } from '../messages/index.ts';
import { App } from './App.tsx';
import { bridge } from './bridge.ts';
import './styles.css';

const root = createRoot(document.getElementById('root') as HTMLElement);

bridge.onState((state) => {
  document.documentElement.lang = state.language;
  document.title = MESSAGES[state.language].appName;
  flushSync(() => root.render(<App state={state} />));
});

// Chromium tells pages when the network returns, but not the main process.
window.addEventListener('online', () => void bridge.send('online'));

// The second half of a double click would land on the next screen, where Cancel may be waiting.
window.addEventListener(
  'click',
  (event) => {
    if (event.detail < 2 || !(event.target as Element).closest('button')) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);
