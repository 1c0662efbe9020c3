import type { ElectronApplication, Page } from '@playwright/test';
import { MESSAGES, type Language } from '../messages/index.ts';
import { startSimulator, type Simulator } from '../simulator/index.ts';
import { answerLogin, launchApp, openWith, type Launch } from './drive-app.ts';

export interface Stop {
  readonly name: string;
  readonly app: ElectronApplication;
  readonly page: Page;
}

interface Guide {
  readonly page: Page;
  readonly simulator: Simulator;
  readonly messages: (typeof MESSAGES)[Language];
  readonly press: (button: string) => Promise<void>;
  /** Waits for a text, and then shows the screen to the visitor. */
  readonly stopAt: (name: string, text: string) => Promise<void>;
}

/** Takes the real app through every screen, for the screenshots and the accessibility checks. */
export async function tour(
  userData: string,
  language: Language,
  visit: (stop: Stop) => Promise<void>,
): Promise<void> {
  const simulator = await startSimulator();
  async function walk(
    settings: Launch['settings'],
    route: (guide: Guide) => Promise<void>,
  ): Promise<void> {
    const app = await launchApp({ userData, settings, switches: [`--lang=${language}`] });
    try {
      const page = await app.firstWindow();
      await route({
        page,
        simulator,
        messages: MESSAGES[language],
        press: (name) => page.getByRole('button', { name, exact: true }).click(),
        async stopAt(name, text) {
          await page.getByText(text).first().waitFor();
          await visit({ name, app, page });
        },
      });
    } finally {
      await app.close();
    }
  }
  try {
    await walk({}, walkFirstRun);
    await walk(simulator.settings, walkSigningIn);
  } finally {
    await simulator.close();
  }
}

async function walkFirstRun({ page, messages, press, stopAt }: Guide): Promise<void> {
  const { welcome, setup, signIn } = messages;
  await stopAt('welcome', welcome.intro);
  await press(welcome.setUp);
  await stopAt('setup', setup.intro);
  for (const section of [setup.organisation, setup.servers]) await page.getByText(section).click();
  await press(setup.test);
  await stopAt('setup-error', messages.alert.details);
  await press(messages.back);

  await press(welcome.tryDemo);
  await answerLogin(await openWith(page, signIn.window), 'Lin Xiaoyu');
  await stopAt('demo', 'QS-0042');
}

async function walkSigningIn({ page, simulator, messages, press, stopAt }: Guide): Promise<void> {
  const { signIn, profile, alert } = messages;
  const tokenPath = '/v1.0/oauth2/userAccessToken';
  await stopAt('sign-in', signIn.intro);
  await (await openWith(page, signIn.qr)).frameLocator('iframe').getByLabel('QR code').waitFor();
  await stopAt('qr', signIn.waiting.qr);
  await press(messages.cancel);

  const login = await openWith(page, signIn.window);
  await stopAt('waiting', signIn.waiting.window);
  simulator.fail(tokenPath, 'ip-not-allowed');
  await answerLogin(login, 'Lin Xiaoyu');
  await page.getByText(alert.details).click();
  await stopAt('error', alert.requestId);

  await answerLogin(await openWith(page, signIn.window), 'Lin Xiaoyu');
  await stopAt('profile', 'QS-0042');
  simulator.configure({ permissions: ['Contact.User.Read', 'qyapi_base'] });
  await press(profile.addAccount);
  await answerLogin(await openWith(page, signIn.window), 'Chen Hao');
  await stopAt('accounts', 'qyapi_get_member');

  simulator.fail('/v1.0/contact/users/me', 'drop', Infinity);
  await page.getByRole('button', { name: 'Lin Xiaoyu' }).click();
  await stopAt('offline', profile.offline);
  simulator.clearFaults();
  simulator.advanceClock(31 * 24 * 3600);
  await page.reload();
  await stopAt('expired', signIn.window);
}
