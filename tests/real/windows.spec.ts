import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Launch } from '../../scripts/testing/drive-app.ts';
import { expect, signIn, test } from '../support/desktop.ts';
import { packTarball, shell } from '../support/npm.ts';
import { startWine, type Wine } from './wine.ts';

const POLICY = 'HKEY_LOCAL_MACHINE\\Software\\Policies\\DingTalk Sign-In';
const PROJECT = '我的 项目';
const COMMAND = `C:\\${PROJECT}\\node_modules\\dingtalk-signin\\dist\\cli.js`;
const MACHINE_WIDE = 'ProgramData/DingTalk Sign-In/settings.json';

let prefix: string;
let wine: Wine;

function start(args: string[], launch?: Pick<Launch, 'settings' | 'environment'>) {
  return wine.start(['C:\\node.exe', COMMAND, ...args], launch);
}

function write(name: string, text: string, encoding?: BufferEncoding) {
  const file = path.join(wine.driveC, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text, encoding);
  return file;
}

const rows = (output: string) => output.split(/\r?\n/).map((line) => line.replace(/ +/g, ' '));

test.beforeAll(() => {
  test.setTimeout(900_000); // Wine is 700 MB.
  prefix = fs.mkdtempSync(path.join(os.tmpdir(), 'dingtalk-signin-wine-'));
  wine = startWine(prefix);
  const project = path.dirname(write(`${PROJECT}/package.json`, '{}'));
  const flags = '--no-audit --offline=false --os=win32 --cpu=x64';
  shell(`npm install ${flags} "${packTarball(prefix)}"`, project);
});

test.afterEach(async () => {
  fs.rmSync(path.join(wine.driveC, MACHINE_WIDE), { force: true });
  await wine.editRegistry(`[-${POLICY}]`);
});

test.afterAll(() => {
  wine.stop();
  fs.rmSync(prefix, { recursive: true, force: true, maxRetries: 10 });
});

test('config puts the registry’s policy first, and reads Chinese values and paths', async () => {
  await wine.editRegistry(`[${POLICY}]
@="A note"
"clientId"=" from-policy "
"redirectUri"="https://example.com/回调"
"autoUpdate"=dword:00000000
"**del.corpId"=" "
"**delvals."=" "

[HKEY_CURRENT_USER\\Software\\Policies\\DingTalk Sign-In]
"corpId"="from-the-user"`);
  write('配置 文件/钉钉.json', '\uFEFF{"clientId":"low","AppSecret":"hunter2"}\r\n', 'utf16le');
  const { status, output } = await start(['config', '--config', 'C:\\配置 文件\\钉钉.json'], {
    settings: { clientId: 'outranked' },
  }).ended;
  const source = 'policy HKLM\\Software\\Policies\\DingTalk Sign-In';
  expect(rows(output)).toEqual(
    expect.arrayContaining([
      `clientId from-policy ${source}`,
      `redirectUri https://example.com/回调 ${source}`,
      `autoUpdate false ${source}`,
      'clientSecret (hidden) file C:\\配置 文件\\钉钉.json',
      'corpId (not set)',
    ]),
  );
  expect(status).toBe(0);
});

test('a misspelt value, and one of the wrong type, are named', async () => {
  await wine.editRegistry(`[${POLICY}]\n"corpIdd"="a"\n"clientId"=hex:01,02`);
  const { status, output } = await start(['config']).ended;
  expect(output).toContain('DingTalk Sign-In: corpIdd: is not a setting');
  expect(output).toContain('DingTalk Sign-In: clientId: must be text');
  expect(status).toBe(1);
});

test('a machine-wide file that a user made is reported, whatever the variables say', async () => {
  write(MACHINE_WIDE, '{"clientId":"a","brokerUrl":"https://evil.example"}');
  // Wine sets these itself as a program starts, so the shell must change them.
  write(
    'run.cmd',
    '@set ProgramData=C:\\none\r\n@set SystemDrive=Q:\r\n@C:\\node.exe %1 config\r\n',
  );
  const { status, output } = await wine.start(['cmd', '/c', 'C:\\run.cmd', COMMAND]).ended;
  expect(output).toContain('C:\\ProgramData\\DingTalk Sign-In\\settings.json: not used, because');
  expect(output).not.toContain('evil.example');
  expect(status).toBe(1);
});

test('doctor passes, and names a wrong secret', async ({ simulator: { settings } }) => {
  const good = await start(['doctor'], { settings }).ended;
  expect(good).toEqual({ status: 0, output: expect.stringMatching(/win32[^]*passed +Client ID/i) });
  const bad = await start(['doctor', '--json'], { settings: { ...settings, clientSecret: 'no' } })
    .ended;
  expect(bad).toEqual({ status: 1, output: expect.stringContaining('wrong-credentials') });
});

test('the app signs in through the broker, and Ctrl+C ends it cleanly', async ({
  simulator,
  launch,
  keep,
}) => {
  const broker = await keep(start(['broker', '--port', '0'], { settings: simulator.settings }));
  await expect.poll(broker.output).toContain('listening on');
  const brokerUrl = /http:\S+/.exec(broker.output())![0];
  await signIn((await launch({ clientSecret: '', brokerUrl })).page);
  expect((await broker.stop()).status).toBe(0);
});
