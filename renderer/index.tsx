import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { MESSAGES } from '../messages/index.ts';
import { App } from './App.tsx';
import { bridge } from './context.ts';
import './styles.css';

const root = createRoot(document.getElementById('root') as HTMLElement);

/** Slower work waits for the first paint. A hidden window never paints, so there is also a timer. */
function whenPainted(): Promise<unknown> {
  return new Promise((resolve) => {
    new PerformanceObserver(resolve).observe({ type: 'element' });
    setTimeout(resolve, 500);
  });
}

let isFirst = true;
bridge.onState((state) => {
  document.documentElement.lang = state.language;
  document.title = MESSAGES[state.language].appName;
  flushSync(() => root.render(<App state={state} />));
  if (isFirst) void whenPainted().then(() => bridge.send('shown'));
  isFirst = false;
});

// Ignores the second click of a double click, which could hit Cancel on the next screen.
window.addEventListener(
  'click',
  (event) => {
    if (event.detail < 2 || !(event.target as Element).closest('button')) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);
