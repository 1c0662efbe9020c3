import type { AttemptState } from '../../preload/sign-in-contract.ts';
import { hostState, send, signInStore } from './store.ts';
import { isRendered, isUncovered } from './visibility.ts';

export const QR_TAG = 'dingtalk-qr-code';

const NOWHERE = { x: 0, y: 0, width: 0, height: 0 };

/** Checking whether something covers the element is slow, so it is done this often unless it moves. */
const COVER_CHECK_MS = 100;

const STYLE = `
  :host { display: grid; width: 300px; max-width: 100%; aspect-ratio: 1; pointer-events: auto;
    -webkit-app-region: no-drag }
  :host([hidden]) { display: none }
  button, p { all: unset; display: grid; place-content: center; overflow: hidden; text-align: center;
    white-space: pre-line; font: 15px/1.6 system-ui; color: #4a5261; background: #f2f4f7 }
  button { color: #0b57b8; cursor: pointer }
  button:focus-visible { outline: 2px solid; outline-offset: -2px }`;

const LABELS = {
  refresh: ['点击刷新', 'Click to refresh'],
  busy: ['正在登录…', 'Signing in…'],
  covered: ['请完整显示此区域', 'Show all of this area to see the code'],
  none: [],
} as const;

/** The elements on the page. A page has one sign-in at a time, so only one shows the QR code. */
const elements = new Set<HTMLElement>();
let stopWatching: (() => void) | undefined;

function isWaitingForScan(attempt: AttemptState | undefined): boolean {
  return attempt?.kind === 'waiting' && attempt.method === 'qr';
}

/** Asks the main process, because a sign-in that has just started may not be in the store yet. */
async function readAttempt(): Promise<AttemptState | undefined> {
  return (await send('getState'))?.attempt;
}

function showLabel(element: HTMLElement, name: keyof typeof LABELS): void {
  const [chinese = '', english = ''] = LABELS[name];
  const language = hostState?.language ?? element.closest('[lang]')?.getAttribute('lang');
  const text = /^zh/i.test(language ?? navigator.language) ? chinese : `${chinese}\n${english}`;
  if (element.shadowRoot?.firstChild?.textContent === text) return;
  const label = document.createElement(name === 'refresh' ? 'button' : 'p');
  label.append(text, ...(name === 'none' ? [document.createElement('slot')] : []));
  if (name === 'refresh') label.onclick = () => signInStore.signIn('qr');
  element.shadowRoot?.replaceChildren(label);
}

/** The QR code is a native view that the main process lays over the element. This keeps them aligned. */
function watchElements(): () => void {
  // The QR code loads by itself only when it first appears, and after another sign-in is cancelled.
  // Anything else needs a click, so it can never reload in a loop.
  let shouldLoad = !isWaitingForScan(hostState?.attempt);
  let isStarting = false;
  let wasOtherSignIn = false;
  let checked = { place: '', at: 0, isVisible: false };
  let reported = '';
  let frame = 0;

  async function load(): Promise<void> {
    [shouldLoad, isStarting] = [false, true];
    const attempt = await readAttempt();
    const isNeeded = attempt && attempt.kind !== 'finishing' && !isWaitingForScan(attempt);
    if (isNeeded && elements.size > 0) signInStore.signIn('qr');
    await readAttempt();
    isStarting = false;
  }

  function check(): void {
    const shown = [...elements].filter(isRendered);
    if (shouldLoad && shown.length > 0) void load();

    const attempt = hostState?.attempt;
    const isScanning = isWaitingForScan(attempt);
    const place = JSON.stringify([
      isScanning,
      ...shown.map((each) => each.getBoundingClientRect()),
    ]);
    if (place !== checked.place || performance.now() - checked.at > COVER_CHECK_MS) {
      const holder = isScanning ? shown.find(isUncovered) : undefined;
      checked = { place, at: performance.now(), isVisible: holder !== undefined };
      const { x, y, width, height } = holder?.getBoundingClientRect() ?? NOWHERE;
      // Zooming changes `devicePixelRatio`, and the view must then move too.
      const report = [x, y, width, height, devicePixelRatio].join();
      if (report !== reported) void send('placeQrCode', { x, y, width, height });
      reported = report;
    }

    let label: keyof typeof LABELS = 'refresh';
    if (isScanning) label = checked.isVisible ? 'none' : 'covered';
    else if (shouldLoad || isStarting) label = 'none';
    else if (attempt?.kind === 'waiting' || attempt?.kind === 'finishing') label = 'busy';
    for (const element of elements) showLabel(element, label);
  }

  // No event reports every way in which an element can move, so each frame checks.
  const checkEachFrame = (): void => {
    check();
    frame = requestAnimationFrame(checkEachFrame);
  };
  // The first check uses a timer, because a hidden window draws no frames.
  const timer = setTimeout(checkEachFrame);

  const unsubscribe = signInStore.subscribe(({ problem, progress }) => {
    const attempt = hostState?.attempt;
    const hasSucceeded = attempt?.kind === 'idle' && attempt.success;
    if (progress?.kind === 'waiting') wasOtherSignIn = progress.method !== 'qr';
    if (progress) return;
    if (wasOtherSignIn && !problem && !hasSucceeded) shouldLoad = true;
    wasOtherSignIn = false;
  });
  return () => {
    clearTimeout(timer);
    cancelAnimationFrame(frame);
    unsubscribe();
  };
}

/** Waits a moment, because a framework may remove an element only to put it back. */
async function stopIfUnused(): Promise<void> {
  await Promise.resolve();
  if (elements.size > 0) return;
  stopWatching?.();
  stopWatching = undefined;
  void send('placeQrCode', NOWHERE);
  if (isWaitingForScan(await readAttempt()) && elements.size === 0) signInStore.cancel();
}

/**
 * Registers `<dingtalk-qr-code>`, which is 300 by 300 unless you style it. Showing the element starts
 * a sign-in, and removing it cancels that sign-in. It is safe to call this more than once.
 *
 * @example
 * import { defineDingTalkQrCode } from 'dingtalk-signin/renderer';
 *
 * defineDingTalkQrCode();
 * document.body.append(document.createElement('dingtalk-qr-code'));
 */
export function defineDingTalkQrCode(): void {
  if (typeof customElements === 'undefined' || customElements.get(QR_TAG)) return;
  // A strict content security policy blocks a <style> element, but not a constructed sheet.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLE);

  class DingTalkQrCodeElement extends HTMLElement {
    constructor() {
      super();
      this.attachShadow({ mode: 'open' }).adoptedStyleSheets = [sheet];
    }

    connectedCallback(): void {
      elements.add(this);
      stopWatching ??= watchElements();
    }

    disconnectedCallback(): void {
      elements.delete(this);
      void stopIfUnused();
    }
  }
  customElements.define(QR_TAG, DingTalkQrCodeElement);
}
