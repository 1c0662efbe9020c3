import { _electron, expect, test } from '@playwright/test';
import { signInAs } from 'dingtalk-signin/playwright';
import { startBackend } from '../demo/backend.ts';

test('登录之后，服务器知道来者是谁', async () => {
  const backend = await startBackend();
  const app = await _electron.launch({
    ...backend.launch,
    executablePath: process.env.ELECTRON_EXEC_PATH,
  });
  const page = await app.firstWindow();
  const press = (name: string): Promise<void> => page.getByRole('button', { name }).click();

  backend.simulator.fail('/v1.0/oauth2/userAccessToken', 'ip-not-allowed');
  await signInAs(app, '林晓雨');
  await expect(page.getByRole('alert')).toContainText('IP 白名单');

  await press('使用钉钉登录');
  for (const person of ['林晓雨', '陈浩']) {
    await signInAs(app, person);
    await expect(page.getByRole('heading')).toContainText(person);
    if (person === '林晓雨')
      await expect(page.getByRole('img')).not.toHaveJSProperty('naturalWidth', 0);
    await press('问候服务器');
    await expect(page.getByRole('status')).toContainText(`服务器已确认：${person}`);
    await press('退出登录');
  }

  await signInAs(app, 'Visitor'); // 不属于任何组织
  await press('问候服务器');
  await expect(page.getByRole('status')).toContainText('ID 令牌无效');
  expect((await fetch(backend.serverUrl)).status).toBe(401);

  await app.close();
  await backend.stop();
});
