import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { zipSync } from 'fflate';
import { CONDA_VERSION, installFromConda } from '../../cli/electron/conda-fallback.ts';
import { installFromRegistry, packTarball, shell } from '../support/npm.ts';

const FORGE_VERSION = '7.11.2';

/** Forge otherwise takes this dependency from GitHub, which a closed network cannot reach. */
const OVERRIDES = { '@electron/node-gyp': '10.2.0-electron.2' };

export function editFile(file: string, from: string | RegExp, to: string) {
  const text = fs.readFileSync(file, 'utf8');
  const edited = text.replace(from, () => to);
  if (edited === text) throw new Error(`${file} does not contain ${from}.`);
  fs.writeFileSync(file, edited);
}

function addOverrides(project: string) {
  const file = path.join(project, 'package.json');
  const manifest = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : {};
  fs.writeFileSync(file, JSON.stringify({ ...manifest, overrides: OVERRIDES }));
}

/** Forge's packager takes Electron as a zip that is named as the official download is. */
async function zipElectron(folder: string) {
  const electron = await installFromConda();
  const names = fs.readdirSync(electron, { recursive: true, encoding: 'utf8' });
  const files = names
    .filter((name) => fs.statSync(path.join(electron, name)).isFile())
    .map((name) => [name, fs.readFileSync(path.join(electron, name))]);
  const zip = zipSync(Object.fromEntries(files), { level: 0, os: 3, attrs: 0o100755 << 16 });
  fs.writeFileSync(path.join(folder, `electron-v${CONDA_VERSION}-linux-x64.zip`), zip);
}

/** Runs the steps of `electron-forge init --template=NAME`, and installs our package. */
export async function createForgeApp(folder: string, name: string) {
  const [tools, project] = [path.join(folder, 'tools'), path.join(folder, 'my-app')];
  for (const each of [tools, project]) fs.mkdirSync(each);
  addOverrides(tools);
  installFromRegistry(tools, [`@electron-forge/core@${FORGE_VERSION}`]);
  const load = createRequire(path.join(tools, 'package.json'));
  const template = load(`@electron-forge/template-${name}`).default;
  const common = load('./node_modules/@electron-forge/core/dist/api/init-scripts/init-npm.js');
  for (const step of await template.initializeTemplate(project, {})) await step.task();

  addOverrides(project);
  const forDevelopment = [...template.devDependencies, ...common.devDeps];
  installFromRegistry(project, ['--save-dev', ...forDevelopment, `electron@${CONDA_VERSION}`]);
  installFromRegistry(project, [...common.deps, packTarball(folder)]);

  await zipElectron(folder);
  const config = path.join(project, 'forge.config.ts');
  editFile(config, 'asar: true,', `asar: true, electronZipDir: '${folder}',`);
  return project;
}

/** Runs the template's own `npm run package`, and returns the executable. */
export function packageForgeApp(project: string) {
  shell('npm run package', project);
  return path.join(project, 'out/my-app-linux-x64/my-app');
}
