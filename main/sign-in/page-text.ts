import type { WebFrameMain } from 'electron';
import type { Problem, ProblemCode } from '../../core/problems/problem.ts';

/** DingTalk shows these on its page and never redirects, so the app would wait in vain. */
const PAGE_FAULTS: readonly (readonly [ProblemCode, RegExp])[] = [
  ['redirect-not-registered', /redirect_uri\s*参数错误/],
  ['app-not-found', /应用不存在|\b900103\b/],
  ['qr-refused', /org_type/],
];

/** Runs in the page, which draws the fault by script at some time after loading. */
const AWAIT_PAGE_FAULT = `new Promise((resolve) => {
  const look = () => {
    const fault = /${PAGE_FAULTS.map(([, pattern]) => pattern.source).join('|')}/
      .exec(document.body?.innerText ?? '');
    if (fault) resolve(fault[0]);
  };
  new MutationObserver(look)
    .observe(document, { childList: true, characterData: true, subtree: true });
  look();
})`;

const IS_BLANK = `!document.body?.innerText.trim() &&
  !document.querySelector('input:not([type=hidden]), button, img, svg, canvas, iframe, :not(:defined)') &&
  ![...document.querySelectorAll('*')].some((element) => element.shadowRoot)`;

/** A page that has moved on answers nothing. */
async function runIn(frame: WebFrameMain, script: string): Promise<unknown> {
  try {
    return await frame.executeJavaScript(script);
  } catch {
    return undefined;
  }
}

export async function awaitPageFault(frame: WebFrameMain): Promise<Problem | undefined> {
  const shown = String(await runIn(frame, AWAIT_PAGE_FAULT));
  for (const [code, pattern] of PAGE_FAULTS) {
    const remoteCode = pattern.exec(shown)?.[0];
    if (remoteCode) return { code, remoteCode };
  }
  return undefined;
}

export async function isBlank(frame: WebFrameMain): Promise<boolean> {
  return (await runIn(frame, IS_BLANK)) === true;
}
