import type { Page } from '@playwright/test';
import { answerLogin, openWith } from '../../scripts/testing/drive-app.ts';
import { startDisplay } from '../../scripts/testing/linux-desktop.ts';
import { startSimulator } from '../../simulator/index.ts';
import {
  button,
  expect,
  expectOnlyMainWindow,
  expectProblem,
  heading,
  hurry,
  readClipboard,
  SIGN_IN,
  signIn,
  test,
  type Running,
} from '../support/desktop.ts';
import { answerPrompt } from '../support/passwords.ts';
import { requestsTo } from '../support/protocol.ts';
import { closedUrl, serve, servePage } from '../support/servers.ts';

const LOGIN_PATH = '/oauth2/auth';

/** Records each context menu in place of showing it. */
function recordMenus({ app }: Running) {
  return app.evaluateHandle(({ Menu }) => {
    const menus: Electron.MenuItem[][] = [];
    const build = Menu.buildFromTemplate.bind(Menu);
    Menu.buildFromTemplate = (template) => {
      const menu = build(template);
      return Object.defineProperty(menu, 'popup', { value: () => menus.push(menu.items) });
    };
    return menus;
  });
}

const bannerOf = (login: Page) =>
  login.evaluate(`getComputedStyle(document.documentElement, '::after').content`);

test('a page that asks to stay neither stops the sign-in nor the window’s closing', async ({
  launch,
  simulator,
}) => {
  simulator.configure({ guardsUnload: true });
  const { app, page } = await launch();
  // With no listener, Playwright would answer the page in the app's place.
  app.context().on('dialog', () => undefined);
  await signIn(page);
  await button(page, 'Add account').click();

  for (const hold of ['0', 'setTimeout(() => { for (;;); }), 0']) {
    const login = await openWith(page, SIGN_IN);
    const window = await app.browserWindow(login);
    await login.getByRole('link', { name: 'Chen Hao' }).click();
    await heading(login).filter({ hasText: 'Allow' }).click();
    await login.evaluate(hold);
    await window.evaluate((each) => each.close());
    await expect(page.getByRole('status')).toHaveText('The sign-in was cancelled.');
    await expectOnlyMainWindow(app);
  }
});

test('a login page that is blank, silent or only a link to an app is explained', async ({
  launch,
  simulator,
}) => {
  const { app, page } = await launch();
  for (const [method, fault, code, says] of [
    [SIGN_IN, 'blank-error', 'blank-page', '403'],
    [SIGN_IN, 'app-link', 'app-link-blocked', 'dingtalk:'],
    ['Scan QR code', 'blank-error', 'blank-page', '403'],
    ['Scan QR code', 'app-link', 'app-link-blocked', 'dingtalk:'],
  ] as const) {
    simulator.fail(LOGIN_PATH, fault);
    await button(page, method).click();
    await expectProblem(page, code, says);
    await expectOnlyMainWindow(app);
    await expect(button(page, 'Use my browser')).toBeVisible();
  }
  await hurry(app, [15_000], 1000);
  for (const method of ['Scan QR code', SIGN_IN]) {
    simulator.fail(LOGIN_PATH, 'hang');
    await button(page, method).click();
    await expect(page.getByRole('alert')).toBeHidden();
    await expectProblem(page, 'timeout');
  }
});

test('a page whose script never arrives gets a notice: in the frame, the window and a pop-up', async ({
  launch,
  keep,
}) => {
  const held: { end(): void }[] = [];
  const scripts = await keep(serve((_request, response) => held.push(response)));
  const stalled = await keep(
    servePage(`<h1>Login</h1><script src="${scripts.url}/a.js"></script>`),
  );
  const { app, page } = await launch({ loginUrl: stalled.url });
  const expectNotice = async () => {
    await expectProblem(page, 'page-slow', stalled.host);
    await expect(button(page, 'Use my browser')).toBeVisible();
    for (const response of held.splice(0)) response.end();
    await expect(page.getByRole('alert')).toBeHidden();
  };
  await hurry(app, [10_000], 1500);
  await button(page, 'Scan QR code').click();
  await expectNotice();
  await button(page, 'Cancel').click();

  const opening = openWith(page, SIGN_IN);
  await expectNotice();
  await (await opening).evaluate('void open(location.href)');
  await expectNotice();
});

test('an English error on the page is recognised', async ({ launch, keep }) => {
  const site = await keep(servePage('<h1>The application does not exist</h1>'));
  const { page } = await launch({ loginUrl: site.url });
  await button(page, SIGN_IN).click();
  await expectProblem(page, 'app-not-found');
});

test('the page is asked for in the app’s language, and can go back', async ({
  launch,
  simulator,
}) => {
  const running = await launch();
  const { app, page } = running;
  const menus = await recordMenus(running);
  const language = () => requestsTo(simulator, LOGIN_PATH).at(-1)?.headers['accept-language'];
  const login = await openWith(page, SIGN_IN);
  const window = await app.browserWindow(login);
  const goBack = [
    () =>
      window.evaluate(({ webContents }) => {
        const [keyCode, modifier] = process.platform === 'darwin' ? ['[', 'meta'] : ['Left', 'alt'];
        webContents.sendInputEvent({ type: 'keyDown', keyCode, modifiers: [modifier] });
      }),
    async () => {
      await heading(login).click({ button: 'right' });
      await expect.poll(() => menus.evaluate((each) => each.at(-1)?.at(-2)?.label)).toBe('Back');
      await menus.evaluate((each) => each.at(-1)!.at(-2)!.click());
    },
  ];
  for (const press of goBack) {
    await login.getByRole('link', { name: 'Chen Hao' }).click();
    await expect(heading(login)).toContainText('Allow');
    await press();
    await expect(heading(login)).toContainText('Choose an account');
  }
  expect(language()).toMatch(/^en/);

  await button(page, 'Cancel').click();
  await button(page, '简体中文').click();
  await button(page, '扫码登录').click();
  await expect.poll(language).toMatch(/^zh-CN/);
});

test('only the login origin may reach the desktop client, for one-click sign-in', async ({
  launch,
  simulator,
  keep,
}) => {
  const desktopClient = await keep(startSimulator());
  simulator.configure({ desktopClientUrl: desktopClient.url });
  const provider = await keep(servePage('<h1>Provider</h1>'));
  const { page } = await launch();
  const login = await openWith(page, SIGN_IN);
  // Electron does not enforce this permission yet, so the page asks what the answer would be.
  const stateOf = (name: string, frame: Pick<Page, 'evaluate'> = login) =>
    frame.evaluate(`navigator.permissions.query({ name: '${name}' }).then(({ state }) => state)`);
  await login.getByRole('link', { name: 'One-click' }).waitFor();
  const loginUrl = login.url();
  expect([await stateOf('loopback-network'), await stateOf('local-network')]).toEqual([
    'granted',
    'denied',
  ]);
  await login.goto(provider.url);
  expect(await stateOf('loopback-network')).toBe('denied');

  await login.goto(loginUrl);
  await answerLogin(login, 'One-click');
  await expect(heading(page)).toContainText('Lin Xiaoyu');

  await button(page, 'Add account').click();
  const view = await openWith(page, 'Scan QR code');
  await view.frameLocator('iframe').getByLabel('QR code').waitFor();
  expect(await stateOf('loopback-network', view.frames()[1])).toBe('granted');
});

test('a login page whose process dies is explained, and the next one works', async ({ launch }) => {
  const { app, page } = await launch();
  const login = await openWith(page, SIGN_IN);
  await heading(login).waitFor();
  const window = await app.browserWindow(login);
  await window.evaluate(({ webContents }) => {
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
  });
  await expectProblem(page, 'page-stuck');
  await expectOnlyMainWindow(app);
  await expect(button(page, 'Use my browser')).toBeVisible();
  await signIn(page);
});

test('a login page that hangs is explained until it recovers', async ({ launch }) => {
  const { app, page } = await launch();
  const login = await openWith(page, SIGN_IN);
  await heading(login).waitFor();
  const window = await app.browserWindow(login);
  // Staged, because Chromium reports no hang while a debugger is attached.
  await window.evaluate(({ webContents }) => webContents.emit('unresponsive'));
  await expectProblem(page, 'page-stuck');
  await expect(button(page, 'Use my browser')).toBeVisible();
  await window.evaluate(({ webContents }) => webContents.emit('responsive'));
  await expect(page.getByRole('alert')).toBeHidden();
  await answerLogin(login, 'Lin Xiaoyu');
  await expect(heading(page)).toContainText('Lin Xiaoyu');
});

test('what the window blocks is explained in both windows, and the page lives on', async ({
  launch,
  keep,
}) => {
  const blank = await keep(serve((_request, response) => response.writeHead(500).end()));
  const provider = await keep(
    servePage(`<a href="wxwork://open?ticket=t0p">App</a> <a href="/" download>File</a>
      <a href="${await closedUrl()}" target="_blank">Help</a> <a href="${blank.url}" target="_blank">Terms</a>
      <a href="#" onclick="navigator.clipboard.readText()">Read</a>
      <a href="#" onclick="window.open('dingtalk://scan')">Pop up</a>`),
  );
  const { page } = await launch();
  const login = await openWith(page, SIGN_IN);
  await heading(login).waitFor();
  const loginUrl = login.url();
  await login.goto(provider.url);
  for (const [link, code, says] of [
    ['File', 'feature-blocked', 'download'],
    ['Help', 'unreachable', 'connection'],
    ['Terms', 'blank-page', 'is blank'],
    ['Read', 'feature-blocked', 'clipboard-read'],
    ['Pop up', 'app-link-blocked', 'dingtalk:'],
    ['App', 'app-link-blocked', '(wxwork:)'],
  ]) {
    await login.getByRole('link', { name: link }).click({ noWaitAfter: true });
    await expectProblem(page, code, says);
    await expect.poll(() => bannerOf(login)).toContain(says);
  }
  await expect(button(page, 'Use my browser')).toBeVisible();

  await login.goto((await keep(servePage(''))).url);
  await expectProblem(page, 'blank-page');
  await login.goto(loginUrl);
  await expect(page.getByRole('alert')).toBeHidden();
  await answerLogin(login, 'Lin Xiaoyu');
  await expect(heading(page)).toContainText('Lin Xiaoyu');
});

test('the window shows that it is loading, reloads, and has Paste', async ({
  launch,
  simulator,
}) => {
  const running = await launch({ exclusiveLogin: 'true' });
  const { app, page } = running;
  const menus = await recordMenus(running);
  const { host } = new URL(simulator.url);
  simulator.fail(LOGIN_PATH, 'hang');
  const opened = openWith(page, SIGN_IN);
  await expect.poll(() => requestsTo(simulator, LOGIN_PATH)).toHaveLength(1);
  const window = await app.evaluateHandle(({ BrowserWindow }) => BrowserWindow.fromId(2)!);
  const title = () => window.evaluate((each) => each.getTitle());
  expect(await title()).toBe(`${host} – Loading…`);

  await window.evaluate((each) =>
    each.webContents.sendInputEvent({ type: 'keyDown', keyCode: 'F5' }),
  );
  const login = await opened;
  await login.getByLabel('Organisation code').click({ button: 'right' });
  await expect.poll(title).toBe(host);
  await expect
    .poll(() => menus.evaluate((each) => each.at(-1)?.map(({ label }) => label)))
    .toEqual(['Cut', 'Copy', 'Paste', 'Select All', 'Reload']);
  await menus.evaluate((each) => each.at(-1)!.at(-1)!.click());
  await expect.poll(() => requestsTo(simulator, '/oauth2/challenge.htm')).toHaveLength(2);
});

test('with no browser to start, the link can be copied, and it signs in', async ({
  launch,
  simulator,
}) => {
  const redirectUri = `${await closedUrl()}/callback`;
  simulator.configure({ redirectUris: [redirectUri] });
  const { app, page } = await launch({ redirectUri });
  await app.evaluate(({ shell }) => void (shell.openExternal = () => Promise.reject(new Error())));
  await button(page, 'Use my browser').click();
  await expectProblem(page, 'browser-failed');
  await button(page, 'Copy the link').click();
  await expect.poll(() => readClipboard(app)).toContain(LOGIN_PATH);
  const [browser] = await Promise.all([
    app.waitForEvent('window'),
    app.evaluate(
      ({ BrowserWindow }, url) => new BrowserWindow().loadURL(url),
      await readClipboard(app),
    ),
  ]);
  await answerLogin(browser, 'Lin Xiaoyu');
  await expect(heading(page)).toContainText('Lin Xiaoyu');
});

test('every window fits a work area 560 pixels high', async ({ launch, keep, simulator }) => {
  test.skip(process.platform !== 'linux', 'Elsewhere a test cannot choose the screen.');
  const { environment } = await keep(startDisplay('1100x561'));
  const { app, page } = await launch(
    { exclusiveLogin: 'true', exclusiveCorpId: 'ding0qingshan' },
    { environment },
  );
  await openWith(await openWith(page, SIGN_IN), '企业账号登录 Company sign-in');
  const bounds = await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows().map((each) => each.getBounds()),
  );
  expect(bounds.map(({ y, height }) => y >= 0 && y + height <= 561)).toEqual([true, true, true]);
  await button(page, 'Cancel').click();

  // Xvfb draws no title bar, so its height is taken off by hand.
  await (await app.browserWindow(page)).evaluate((each) => each.setSize(440, 520));
  simulator.configure({ loginPassword: 'a:b' });
  await button(page, 'Scan QR code').click();
  await expect(button(page, 'Continue')).toBeInViewport({ ratio: 1 });
  await answerPrompt(page, { user: 'a', password: 'b' });
  for (const each of [page.locator('.qr-slot'), button(page, 'Cancel'), page.locator('footer')]) {
    await expect(each).toBeInViewport({ ratio: 1 });
  }
});
