import fs from 'node:fs';
import path from 'node:path';
import { signInAs } from '../../library/playwright.ts';
import { startDetached } from '../../scripts/testing/processes.ts';
import { expect, test } from '../support/desktop.ts';
import { startBrokerProcess } from '../support/processes.ts';
import { grants } from '../support/protocol.ts';
import { createForgeApp, editFile, packageForgeApp } from './forge.ts';

test('an app from Forge’s vite-typescript template signs in through the broker, and stays signed in', async ({
  folder,
  userData,
  simulator,
  keep,
}) => {
  const broker = await keep(startBrokerProcess({ ...simulator.settings, requireMember: 'true' }));
  const settings = { ...simulator.settings, clientSecret: undefined, brokerUrl: broker.url };
  const project = await createForgeApp(folder, 'vite-typescript');
  const source = (name: string) => path.join(project, 'src', name);
  editFile(source('main.ts'), 'mainWindow.webContents.openDevTools();', '');
  fs.appendFileSync(
    source('main.ts'),
    `import { pathToFileURL } from 'node:url';
    import { createDingTalkSignIn, serveDingTalkSignIn } from 'dingtalk-signin';
    const page = pathToFileURL(path.join(__dirname, '../renderer/main_window/index.html')).href;
    serveDingTalkSignIn(createDingTalkSignIn(${JSON.stringify(settings)}), { pages: [page] });`,
  );
  fs.appendFileSync(
    source('preload.ts'),
    `import { exposeDingTalkSignIn } from 'dingtalk-signin/preload';
    exposeDingTalkSignIn();`,
  );
  fs.appendFileSync(
    source('renderer.ts'),
    `import { signInStore } from 'dingtalk-signin/renderer';
    const heading = document.querySelector('h1');
    heading.onclick = () => signInStore.signIn();
    signInStore.subscribe(({ accounts }) => (heading.textContent = accounts[0]?.work?.userId ?? '登录'));`,
  );
  const executable = packageForgeApp(project);

  const first = await keep(startDetached(executable, [], { userData }));
  const page = await first.attach();
  await page.getByText('登录').click();
  await signInAs(page, 'Chen Hao');
  await expect(page.getByRole('heading')).toHaveText('staff0102');
  await first.stop();

  const second = await keep(startDetached(executable, [], { userData }));
  await expect((await second.attach()).getByRole('heading')).toHaveText('staff0102');
  expect(grants(simulator, 'authorization_code')).toHaveLength(1);
});
