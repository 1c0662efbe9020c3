import fs from 'node:fs';
import path from 'node:path';
import { signInAs } from '../../library/playwright.ts';
import { startDetached } from '../../scripts/testing/processes.ts';
import { expect, test } from '../support/desktop.ts';
import { shell } from '../support/npm.ts';
import { startBrokerProcess } from '../support/processes.ts';
import { grants } from '../support/protocol.ts';
import { createForgeApp, editFile, packageForgeApp } from './forge.ts';

/** Follows the library guide's recipe for Electron Forge. */
function pasteSamples(project: string, template: string, settings: object) {
  const source = (name: string) => path.join(project, 'src', name);
  const isVite = template.startsWith('vite');
  const main = source(isVite ? 'main.ts' : 'index.ts');
  const append = (name: string, sample: string) =>
    fs.appendFileSync(source(name), fs.readFileSync(`examples/${sample}`));

  fs.writeFileSync(source('config.ts'), `export const settings = ${JSON.stringify(settings)};`);
  append('sign-in.ts', 'recipes/forge-main.ts');
  append('preload.ts', 'vue/src/preload/index.ts');
  append('renderer.ts', 'recipes/plain-page.ts');
  editFile(main, /^/, `import './sign-in';\n`);
  editFile(main, 'mainWindow.webContents.openDevTools();', '');
  if (isVite) return;
  const entry =
    'declare const MAIN_WINDOW_WEBPACK_ENTRY: string;\nconst pageUrl = MAIN_WINDOW_WEBPACK_ENTRY;';
  editFile(source('sign-in.ts'), /const pageUrl =.*?;/s, entry);
}

const WRONG_TYPES = `import { describeProblem } from 'dingtalk-signin';
import { signInStore } from 'dingtalk-signin/renderer';
export const wrong: number[] = [describeProblem({ code: 'closed' }, 'en'), signInStore.getSnapshot().isSignedIn];`;

for (const template of ['vite-typescript', 'webpack-typescript']) {
  test(`with our samples, Forge’s ${template} template passes its lint, signs in and stays signed in`, async ({
    folder,
    userData,
    simulator,
    keep,
  }) => {
    const broker = await keep(startBrokerProcess({ ...simulator.settings, requireMember: 'true' }));
    const project = await createForgeApp(folder, template);
    pasteSamples(project, template, {
      ...simulator.settings,
      clientSecret: undefined,
      brokerUrl: broker.url,
    });
    shell('npm run lint', project);
    const executable = packageForgeApp(project);

    // The template's TypeScript cannot parse Node's types, so only the errors in our files are read.
    fs.writeFileSync(path.join(project, 'src/wrong.ts'), WRONG_TYPES);
    const check = `node -e "${[
      `const ts = require('typescript')`,
      `const { options, fileNames } = ts.getParsedCommandLineOfConfigFile('tsconfig.json', {}, ts.sys)`,
      `const program = ts.createProgram(fileNames, options)`,
      `for (const name of ['wrong', 'sign-in', 'preload', 'renderer']) console.log(name, program.getSemanticDiagnostics(program.getSourceFile('src/' + name + '.ts')).map((each) => each.code).join())`,
    ].join(';')}"`;
    expect(shell(check, project).split(/\s+/).join(' ')).toBe(
      'wrong 2322,2322 sign-in preload renderer ',
    );

    const first = await keep(startDetached(executable, [], { userData }));
    const page = await first.attach();
    await signInAs(page, 'Chen Hao');
    await expect(page.locator('h2')).toHaveText('陈浩 Chen Hao');
    await first.stop();

    const second = await keep(startDetached(executable, [], { userData }));
    await expect((await second.attach()).locator('h2')).toHaveText('陈浩 Chen Hao');
    expect(grants(simulator, 'authorization_code')).toHaveLength(1);
  });
}
