import type { WebContents } from 'electron';

/** 给页面发往 `origins` 的 fetch 和 XHR 请求加上 ID 令牌。令牌只留在主进程。 */
export function addIdToken(
  page: WebContents,
  origins: readonly string[],
  getIdToken: () => Promise<string>,
): void {
  page.session.webRequest.onBeforeSendHeaders((details, done) => {
    const { url, frame, resourceType, requestHeaders } = details;
    const isFromPage = resourceType === 'xhr' && !page.isDestroyed() && frame === page.mainFrame;
    // 每次重定向都会重新判断，所以令牌不会跟到别的地址。
    if (!isFromPage || !origins.includes(new URL(url).origin)) return done({});
    getIdToken().then(
      (token) => done({ requestHeaders: { ...requestHeaders, Authorization: `Bearer ${token}` } }),
      () => done({}), // 没有令牌时，服务器会返回 401。
    );
  });
}
