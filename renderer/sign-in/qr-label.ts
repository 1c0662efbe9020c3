import { hostState, signInStore } from './store.ts';

const LABELS = {
  refresh: ['点击刷新', 'Click to refresh'],
  busy: ['正在登录…', 'Signing in…'],
  covered: ['请完整显示此区域', 'Show all of this area to see the code'],
  none: [],
} as const;

export type Label = keyof typeof LABELS;

/** The grid's one column makes the element 300 pixels wide where there is room, and narrower elsewhere. */
export const STYLE = `
  :host { position: relative; display: grid; grid-template-columns: minmax(0, 300px); width: fit-content;
    max-width: 100%; height: max-content; aspect-ratio: 1; pointer-events: auto; -webkit-app-region: no-drag }
  :host([hidden]) { display: none }
  button, p { all: unset; position: absolute; inset: 0; display: grid; place-content: center; overflow: hidden;
    text-align: center; white-space: pre-line; font: 15px/1.6 system-ui; color: #4a5261; background: #f2f4f7 }
  button { color: #0b57b8; cursor: pointer }
  button:focus-visible { outline: 2px solid; outline-offset: -2px }`;

/** Sets what the element shows while the QR code is not lying over it. */
export function showLabel(element: HTMLElement, name: Label): void {
  const [chinese = '', english = ''] = LABELS[name];
  const language = hostState?.language ?? element.closest('[lang]')?.getAttribute('lang');
  const text = /^zh/i.test(language ?? navigator.language) ? chinese : `${chinese}\n${english}`;
  if (element.shadowRoot?.firstChild?.textContent === text) return;
  const label = document.createElement(name === 'refresh' ? 'button' : 'p');
  label.append(text, ...(name === 'none' ? [document.createElement('slot')] : []));
  if (name === 'refresh') label.onclick = () => signInStore.signIn('qr');
  element.shadowRoot?.replaceChildren(label);
}
