import { _electron, expect, test } from '@playwright/test';
import { signInAs } from 'dingtalk-signin/playwright';
import { startDemo } from '../demo/backend.ts';

test('后端的拒绝会显示出来，扫码或使用登录窗口都能登录', async () => {
  const demo = await startDemo();
  const executablePath = process.env.ELECTRON_EXEC_PATH;
  const app = await _electron.launch({ ...demo.launch, executablePath });
  const page = await app.firstWindow();
  const press = (name: string): Promise<void> => page.getByRole('button', { name }).click();

  await signInAs(app, 'Visitor');
  await expect(page.getByRole('heading')).toHaveText('请先绑定账号');
  await press('返回');
  demo.simulator.fail('/v1.0/oauth2/userAccessToken', 'bad-code');
  await signInAs(app, '林晓雨');
  await expect(page.getByRole('alert')).toHaveText(/^社交授权失败.*1002018000/);
  await press('点击刷新');

  await signInAs(app, '林晓雨');
  await expect(page.getByRole('heading')).toHaveText('已登录');

  await Promise.all([app.waitForEvent('window'), press('退出登录')]);
  await Promise.all([app.waitForEvent('window'), press('使用钉钉登录')]);
  await signInAs(app, '陈浩');
  await expect(page.getByRole('heading')).toHaveText('已登录');

  await app.close();
  await demo.stop();
});
