import { answerLogin, openWith, pressAndClose } from '../../scripts/testing/drive-app.ts';
import {
  authorise,
  button,
  expect,
  expectOnlyMainWindow,
  expectProblem,
  heading,
  SIGN_IN,
  signIn,
  test,
} from '../support/desktop.ts';
import { PROFILE_PATH, requestsTo } from '../support/protocol.ts';

test('a third-party app signs in to the organisation chosen', async ({ launch, simulator }) => {
  const { page } = await launch({ ...simulator.thirdPartySettings, scope: 'openid corpid' });
  await signIn(page, 'Lin Xiaoyu', 'Baiyun');
  for (const text of ['+86 138****8000', 'ding0baiyun', 'adviser0201']) {
    await expect(page.getByText(text)).toBeAttached();
  }
});

for (const [settings, offered] of [
  [{ orgType: 'management' }, 'Qingshan'],
  [{ corpId: 'ding0baiyun' }, 'Baiyun'],
] as const) {
  test(`${Object.keys(settings)} narrows the organisations on offer`, async ({ launch }) => {
    const { page } = await launch(settings);
    const login = await openWith(page, SIGN_IN);
    await login.getByRole('link', { name: 'Lin Xiaoyu' }).click();
    await expect(login.getByRole('link')).toHaveText([new RegExp(offered)]);
    await answerLogin(login, offered);
    await expect(page.getByText(`ding0${offered.toLowerCase()}`)).toBeAttached();
  });
}

test('a token for another organisation is refused and not kept', async ({ launch, simulator }) => {
  simulator.configure({ honoursCorpId: false });
  const { app, page } = await launch({ corpId: 'ding0qingshan' });
  await authorise(page, 'Lin Xiaoyu', 'Baiyun');
  await expectProblem(page, 'wrong-organisation');
  await app.close();

  await expect(button((await launch()).page, SIGN_IN)).toBeVisible();
  expect(requestsTo(simulator, PROFILE_PATH)).toEqual([]);
});

for (const exclusiveCorpId of ['', 'ding0qingshan']) {
  test(`an exclusive account signs in by its company’s pop-up (${exclusiveCorpId || 'any'})`, async ({
    launch,
  }) => {
    const { app, page } = await launch({ exclusiveLogin: 'true', exclusiveCorpId });
    const login = await openWith(page, SIGN_IN);
    if (!exclusiveCorpId) {
      await login.getByLabel('Organisation code').fill('qingshan');
      await login.getByRole('button', { name: 'Next' }).click();
    }
    await pressAndClose(await openWith(login, '企业账号登录 Company sign-in'), 'Chen Hao');
    await answerLogin(login);
    await expect(heading(page)).toContainText('Chen Hao');
    await expectOnlyMainWindow(app);
  });
}

test('a combination that the guide rules out is refused with the reason', async ({ launch }) => {
  const { page } = await launch({ scope: 'openid', corpId: 'ding0qingshan' });
  await expectProblem(
    page,
    'invalid-settings',
    'DINGTALK_CORP_ID: corpId: works only with the scope “openid corpid”',
  );
  await expect(button(page, SIGN_IN)).toBeHidden();
});
