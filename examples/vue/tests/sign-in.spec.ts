import { _electron, expect, test } from '@playwright/test';
import { signInAs } from 'dingtalk-signin/playwright';
import { startDemo } from '../demo/backend.ts';

test('扫码或使用登录窗口，都能拿到后端自己的会话', async () => {
  const demo = await startDemo();
  const executablePath = process.env.ELECTRON_EXEC_PATH;
  const app = await _electron.launch({ ...demo.launch, executablePath });
  const page = await app.firstWindow();
  const press = (name: string): Promise<void> => page.getByRole('button', { name }).click();

  await signInAs(app, 'Visitor');
  await expect(page.getByRole('alert')).toContainText('尚未绑定系统用户');
  await press('点击刷新');
  await signInAs(app, '林晓雨');
  await expect(page.getByRole('heading')).toContainText('你好，林晓雨');

  await Promise.all([app.waitForEvent('window'), press('退出登录')]);
  await Promise.all([app.waitForEvent('window'), press('使用钉钉账号登录')]);
  await signInAs(app, '陈浩');
  await expect(page.getByRole('heading')).toContainText('你好，陈浩');

  await app.close();
  await demo.stop();
});
