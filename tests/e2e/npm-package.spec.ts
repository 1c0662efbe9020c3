import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { answerLogin, environmentFor } from '../../scripts/drive-app.ts';
import { expect, signIn, test } from '../support/desktop.ts';
import { startDetached, startUntil } from '../support/processes.ts';

/** npm stays offline, on the cache that `npm ci` filled. If it reports ENOTCACHED, run that again. */
function shell(command: string, cwd: string) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local)/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), npm_config_offline: 'true' };
  return execSync(command, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
}

/** The files that git would commit now, with nothing built or installed. */
function commitCopy(folder: string) {
  const copy = path.join(folder, 'repository');
  const files = shell('git ls-files --cached --others --exclude-standard', '.').trim().split('\n');
  for (const file of files.filter(fs.existsSync)) fs.cpSync(file, path.join(copy, file));
  const identity = '-c user.name=Test -c user.email=test@example.com -c commit.gpgsign=false';
  shell(`git init && git add . && git ${identity} commit --no-verify -m Copy`, copy);
  return `git+${pathToFileURL(copy)}`;
}

function packTarball(folder: string) {
  shell(`npm pack --ignore-scripts --pack-destination "${folder}"`, '.');
  return path.join(
    folder,
    fs.readdirSync(folder).find((name) => name.endsWith('.tgz'))!,
  );
}

/** Installs the package in a project outside the checkout, and lends it Electron. */
function install(source: string, project: string) {
  fs.mkdirSync(project, { recursive: true });
  const manifest = path.join(project, 'package.json');
  const own = fs.existsSync(manifest) ? JSON.parse(fs.readFileSync(manifest, 'utf8')) : {};
  fs.writeFileSync(manifest, JSON.stringify({ ...own, devDependencies: {} }));
  shell(`npm install --no-audit "${source}"`, project);
  for (const name of ['electron', '@types']) {
    const lent = path.join('node_modules', name);
    fs.symlinkSync(path.resolve(lent), path.join(project, lent), 'junction');
  }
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
      startDetached(process.execPath, [command], { userData, environment }, project),
    );
    await signIn(await app.attach());
  });
}

test('the example type-checks and runs against the tarball, with its simulator', async ({
  folder,
  launch,
  keep,
}) => {
  const appFolder = path.join(folder, 'example');
  for (const file of ['package.json', 'main.ts'])
    fs.cpSync(`examples/minimal/${file}`, path.join(appFolder, file));
  install(packTarball(folder), appFolder);
  fs.symlinkSync(
    path.resolve('node_modules/typescript'),
    path.join(appFolder, 'node_modules/typescript'),
    'junction',
  );
  shell('npm rebuild typescript && npm run build', appFolder);

  fs.writeFileSync(
    path.join(appFolder, 'serve.js'),
    `import { startSimulator } from 'dingtalk-signin/simulator';
    console.log(JSON.stringify((await startSimulator()).settings));`,
  );
  const simulator = await keep(
    startUntil(process.execPath, ['serve.js'], /(\{.*\})/, { cwd: appFolder }),
  );
  const settings = JSON.parse(simulator.match);

  const { app, page } = await launch(settings, { appFolder });
  await expect.poll(() => app.windows()).toHaveLength(2);
  await answerLogin(app.windows()[1], 'Chen Hao');
  await expect(page.getByText('Hello, 陈浩 Chen Hao')).toBeVisible();
  await app.close();
  await expect((await launch(settings, { appFolder })).page.getByText('Hello, 陈浩')).toBeVisible();
});
