import type { WebFrameMain } from 'electron';
import { findLoginError, LOGIN_ERROR_PATTERN } from '../../core/dingtalk/login-errors.ts';
import type { Problem } from '../../core/problems/problem.ts';

/** Runs in the page, whose script may draw the error at any time. */
const WAIT_FOR_ERROR = `new Promise((resolve) => {
  const look = () => {
    const match = /${LOGIN_ERROR_PATTERN}/i.exec(document.body?.innerText ?? '');
    if (match) resolve(match[0]);
  };
  new MutationObserver(look)
    .observe(document, { childList: true, characterData: true, subtree: true });
  look();
})`;

const WAIT_FOR_ESCAPE = `new Promise((resolve) => addEventListener('keydown', (event) => {
  const isForInputMethod = event.isComposing || event.keyCode === 229;
  if (event.key === 'Escape' && !isForInputMethod) resolve(true);
}, true))`;

const IS_BLANK = `!document.body?.innerText.trim() &&
  !document.querySelector('input:not([type=hidden]), button, img, svg, canvas, iframe, :not(:defined)') &&
  ![...document.querySelectorAll('*')].some((element) => element.shadowRoot)`;

/** Returns nothing if the page has navigated away. */
async function runIn(frame: WebFrameMain, script: string): Promise<unknown> {
  try {
    return await frame.executeJavaScript(script);
  } catch {
    return undefined;
  }
}

export async function waitForPageError(frame: WebFrameMain): Promise<Problem | undefined> {
  return findLoginError(String(await runIn(frame, WAIT_FOR_ERROR)));
}

export async function waitForEscape(frame: WebFrameMain): Promise<boolean> {
  return (await runIn(frame, WAIT_FOR_ESCAPE)) === true;
}

export async function isBlank(frame: WebFrameMain): Promise<boolean> {
  return (await runIn(frame, IS_BLANK)) === true;
}
