import { json } from 'node:stream/consumers';
import { signInAs } from '../../library/playwright.ts';
import { pressAndClose } from '../../scripts/testing/drive-app.ts';
import type { Simulator } from '../../simulator/index.ts';
import { button, expect, test } from '../support/desktop.ts';
import { writeSigningKey } from '../support/keys.ts';
import { startBrokerProcess } from '../support/processes.ts';
import { apiFor, grants } from '../support/protocol.ts';
import { buildRecipe, mount, withWindow } from '../support/recipes.ts';
import { serve } from '../support/servers.ts';

/** A site that redeems a code at /login, refuses visitors, and has a cookie session. */
function serveSite(simulator: Simulator) {
  const api = apiFor(simulator.settings);
  return serve(async (request, response) => {
    response
      .setHeader('access-control-allow-origin', '*')
      .setHeader('access-control-allow-headers', '*');
    if (request.method !== 'POST') {
      const isWelcome = request.url === '/login' || request.headers.cookie;
      response.writeHead(isWelcome ? 200 : 302, {
        location: '/login',
        'content-type': 'text/html',
      });
      return response.end(`<h1>${request.headers.cookie ?? 'Who are you?'}`);
    }
    const { accessToken } = await api.exchangeCode((await json(request)).authCode);
    const { nick, unionId } = await api.readProfile(accessToken);
    response.writeHead(nick ? 200 : 401, nick ? { 'set-cookie': `user=${unionId}` } : {});
    response.end(JSON.stringify(nick ? { name: nick } : { code: 7, msg: '未绑定账号' }));
  });
}

function withoutSecret({ settings: { clientId, redirectUri, loginUrl } }: Simulator) {
  return { clientId, redirectUri, loginUrl };
}

for (const [name, main, page, refusal] of [
  ['the README’s sample', `import './quick-start';`, 'QuickStart.vue', '未绑定账号 （7）'],
  [
    'a page that redeems the code itself',
    `import { serveDingTalkAuthCode } from 'dingtalk-signin';
    import * as config from './config';
    serveDingTalkAuthCode(config.settings, { pages: [config.pageUrl] });`,
    'RedeemInPage.vue',
    '未绑定账号',
  ],
]) {
  test(`${name} works with axios, and shows a refusal`, async ({
    folder,
    launch,
    simulator,
    keep,
  }) => {
    const { url: serverUrl } = await keep(serveSite(simulator));
    const recipe = {
      main: withWindow(main),
      page: mount(page),
      settings: withoutSecret(simulator),
      serverUrl,
    };
    const running = await launch(null, { appFolder: await buildRecipe(folder, recipe) });
    await signInAs(running.app, 'Visitor');
    await expect(running.page.locator('main > p')).toHaveText(refusal);
    await running.page.getByRole('button').click();
    await signInAs(running.app, 'Chen Hao');
    await expect(running.page.getByText('陈浩 Chen Hao')).toBeVisible();
  });
}

const ROUTED_PAGE = `import { DingTalkQrCode, useDingTalkSignIn } from 'dingtalk-signin/vue';
  import { createApp, h } from 'vue';
  import { createRouter, createWebHashHistory, RouterView } from 'vue-router';
  import { guardRoutes } from './router-guard';
  const { signOut, account } = useDingTalkSignIn();
  const onSuccess = ({ profile }) => (document.title = profile.nick);
  const router = createRouter({ history: createWebHashHistory(), routes: [
    { path: '/login', component: { render: () => h(DingTalkQrCode, { onSuccess }) } },
    { path: '/:page?', component: { render: () => h('button', { onClick: signOut }, account.value?.profile.nick) } },
  ] });
  guardRoutes(router);
  createApp(RouterView).use(router).mount('main');`;

test('the router guard follows the sign-in, and keeps a deep link', async ({
  folder,
  launch,
  simulator: { settings },
}) => {
  const main =
    withWindow(`import { createDingTalkSignIn, serveDingTalkSignIn } from 'dingtalk-signin';
    import * as config from './config';
    serveDingTalkSignIn(createDingTalkSignIn(config.settings), { pages: [config.pageUrl] });`);
  const appFolder = await buildRecipe(folder, { main, page: ROUTED_PAGE, settings });
  const { app, page } = await launch(null, { appFolder });
  await signInAs(app, 'Chen Hao');
  await expect(page).toHaveURL(/#\/$/);
  await expect(page).toHaveTitle('陈浩 Chen Hao');
  await page.evaluate(`location.hash = '#/reports'`);
  await page.reload();
  await button(page, '陈浩 Chen Hao').waitFor();
  await expect(page).toHaveURL(/#\/reports$/);
  await button(page, '陈浩 Chen Hao').click();
  await expect(page).toHaveURL(/#\/login$/);
});

test('a login window gives way to the main window, and comes back', async ({
  folder,
  launch,
  simulator: { settings },
}) => {
  const appFolder = await buildRecipe(folder, {
    main: `import './two-windows';`,
    page: ROUTED_PAGE,
    settings,
  });
  const { app } = await launch(null, { appFolder });
  const widths = () =>
    app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows().map((each) => each.getSize()[0]),
    );
  await signInAs(app, 'Chen Hao');
  await expect.poll(widths).toEqual([1100]);
  await expect.poll(() => app.windows().at(-1)?.url()).toMatch(/#\/$/);
  await pressAndClose(app.windows().at(-1)!, 'Chen Hao');
  await expect.poll(widths).toEqual([380]);
});

test('a shell signs its site in with a cookie', async ({ folder, launch, simulator, keep }) => {
  const { url: serverUrl } = await keep(serveSite(simulator));
  const recipe = { main: `import './site-shell';`, settings: withoutSecret(simulator), serverUrl };
  const { app, page } = await launch(null, { appFolder: await buildRecipe(folder, recipe) });
  await signInAs(app, 'Chen Hao');
  await expect(page.getByRole('heading')).toContainText('user=uNiOnChenHao');
});

test('a call from the main process recovers from a 401', async ({
  folder,
  launch,
  simulator,
  keep,
}) => {
  const flags = ['--signing-key', writeSigningKey(folder), '--issuer', 'https://a.example'];
  const broker = await keep(startBrokerProcess(simulator.settings, ...flags));
  const seen: unknown[] = [];
  const api = await keep(
    serve(({ headers }, response) =>
      response.writeHead(seen.push(headers.authorization) > 1 ? 200 : 401).end(),
    ),
  );
  const main = `import { createDingTalkSignIn } from 'dingtalk-signin';
    import { callApi } from './call-api';
    import { serverUrl, settings } from './config';
    require('electron').app.on('window-all-closed', () => undefined);
    globalThis.status = createDingTalkSignIn(settings).then(async (client) => {
      const { id } = await client.signIn();
      await new Promise((resolve) => setTimeout(resolve, 1000)); // A token names the second of its issue.
      return (await callApi(client, id, serverUrl)).status;
    });`;
  const settings = { ...simulator.settings, clientSecret: undefined, brokerUrl: broker.url };
  const appFolder = await buildRecipe(folder, { main, settings, serverUrl: api.url });
  const { app } = await launch(null, { appFolder });
  await signInAs(app, 'Chen Hao');
  expect(await app.evaluate(() => globalThis.status)).toBe(200);
  expect(new Set(seen).size).toBe(2);
  expect(grants(simulator, 'refresh_token')).toHaveLength(1);
});
