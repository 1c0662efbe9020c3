import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { build } from 'vite';
import { signInAs } from '../../library/playwright.ts';
import { environmentFor } from '../../scripts/drive-app.ts';
import { startDetached, startUntil } from '../../scripts/processes.ts';
import { expect, signIn, test } from '../support/desktop.ts';
import { install, packTarball, shell } from '../support/npm.ts';

/** The files that git would commit now, with nothing built or installed. */
function commitCopy(folder: string) {
  const copy = path.join(folder, 'repository');
  const files = shell('git ls-files --cached --others --exclude-standard', '.').trim().split('\n');
  for (const file of files.filter(fs.existsSync)) fs.cpSync(file, path.join(copy, file));
  const identity = '-c user.name=Test -c user.email=test@example.com -c commit.gpgsign=false';
  shell(`git init && git add . && git ${identity} commit --no-verify -m Copy`, copy);
  return `git+${pathToFileURL(copy)}`;
}

test.describe.configure({ timeout: 600_000 });

for (const [name, prepare] of [
  ['npm pack', packTarball],
  ['a git URL', commitCopy],
] as const) {
  test(`installed from ${name}, the command serves the simulator and opens the app`, async ({
    folder,
    userData,
    keep,
  }) => {
    const project = path.join(folder, 'my project');
    install(prepare(folder), project);
    expect(shell('npm exec --no -- dingtalk-signin --help', project)).toContain('simulator');

    const command = path.join(project, 'node_modules/dingtalk-signin/dist/cli.js');
    const options = { cwd: project, env: environmentFor({}) };
    const simulator = await keep(
      startUntil(process.execPath, [command, 'simulator'], /(DINGTALK_[^]*OAPI_URL=.*)\n/, options),
    );
    const environment = Object.fromEntries(
      simulator.match.split('\n').map((line) => line.split('=')),
    );
    const app = await keep(
      startDetached(process.execPath, [command], { userData, environment }, { cwd: project }),
    );
    await signIn(await app.attach());
  });
}

test('publint and attw find nothing wrong with the tarball, which holds the docs', ({ folder }) => {
  const tarball = packTarball(folder);
  expect(shell(`npx publint run --strict "${tarball}"`, '.')).not.toMatch(/Errors|Warnings/);
  expect(shell(`npx attw "${tarball}"`, '.')).toContain('No problems found');
  expect(shell('npm pack --dry-run --json --ignore-scripts', '.')).toContain(
    'docs/library.zh-CN.md',
  );
});

const HOST = `import { createDingTalkSignIn, describeProblem, type Account } from 'dingtalk-signin';
import { startSimulator } from 'dingtalk-signin/simulator';
import { app, BrowserWindow } from 'electron';

void app.whenReady().then(async () => {
  const window = new BrowserWindow();
  await window.loadURL('about:blank');
  const simulator = await startSimulator();
  simulator.fail('/v1.0/contact/users/me', 'rate-limit'); // So that got is loaded too.
  const account: Account = await (await createDingTalkSignIn(simulator.settings)).signIn();
  await window.loadURL('data:text/plain;charset=utf-8,' + account.profile?.nick + describeProblem({ code: 'closed' }, 'zh-CN'));
});`;

test('a host signs in, whether it requires or imports the package, and bundles it or not', async ({
  folder,
  launch,
}) => {
  const project = path.join(folder, 'host');
  install(packTarball(folder), project, ['typescript']);
  fs.writeFileSync(path.join(project, 'main.ts'), HOST);
  const tsc =
    'node node_modules/typescript/bin/tsc main.ts --strict --types node --ignoreDeprecations 6.0 --lib es2023,dom --skipLibCheck';
  shell(`${tsc} --module commonjs --moduleResolution node10 --outDir node10`, project);
  shell(`${tsc} --module node16 --noEmit`, project);

  const common = {
    absWorkingDir: project,
    entryPoints: ['main.ts'],
    platform: 'node',
    bundle: true,
  } as const;
  buildSync({ ...common, format: 'cjs', external: ['electron'], outfile: 'esbuild.cjs' });
  buildSync({ ...common, format: 'esm', external: ['electron'], outfile: 'esbuild.mjs' });
  buildSync({ ...common, format: 'esm', packages: 'external', outfile: 'external.mjs' });
  const output = {
    format: 'cjs',
    entryFileNames: 'main.cjs',
    chunkFileNames: '[hash].cjs',
  } as const;
  await build({
    root: project,
    logLevel: 'error',
    ssr: { noExternal: true, external: ['electron'] },
    build: { ssr: 'main.ts', outDir: 'vite', rolldownOptions: { output } },
  });

  for (const main of [
    'node10/main.js',
    'esbuild.cjs',
    'esbuild.mjs',
    'external.mjs',
    'vite/main.cjs',
  ]) {
    await test.step(main, async () => {
      const { app, page } = await launch(null, { appFolder: path.join(project, main) });
      await signInAs(app, 'Chen Hao');
      await expect(page.getByText('陈浩 Chen Hao客户端已关闭')).toBeVisible();
      await app.close();
    });
  }
});

test('the example passes its own test, against the tarball', ({ folder }) => {
  const example = path.join(folder, 'example');
  fs.cpSync('examples/react', example, {
    recursive: true,
    filter: (file) => !file.includes('node_modules'),
  });
  const lent = ['@playwright', '@vitejs', 'electron-vite', 'jose', 'react', 'react-dom', 'vite'];
  install(packTarball(folder), example, lent);
  shell('node node_modules/electron-vite/bin/electron-vite.js build', example);
  expect(fs.readFileSync(path.join(example, 'out/main/index.js'), 'utf8')).toContain(
    'require("dingtalk-signin")',
  );
  expect(shell('node node_modules/@playwright/test/cli.js test', example)).toContain('1 passed');
});
