import { spawn } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { startSimulator, type Simulator } from 'dingtalk-signin/simulator';
import { createCompanyServer } from '../server/index.ts';

const ISSUER = 'https://signin.example.com';

export interface Backend {
  readonly simulator: Simulator;
  readonly serverUrl: string;
  /** 启动 Electron 所需的参数和环境变量。 */
  readonly launch: { args: string[]; env: Record<string, string> };
  stop(): Promise<void>;
}

/** 在本机启动模拟器（代替钉钉）、中转服务和公司的服务器。 */
export async function startBackend(): Promise<Backend> {
  const simulator = await startSimulator();
  const folder = mkdtempSync(path.join(os.tmpdir(), 'dingtalk-signin-example-'));
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  writeFileSync(`${folder}/key.pem`, privateKey.export({ type: 'pkcs8', format: 'pem' }));
  writeFileSync(`${folder}/broker.json`, JSON.stringify(simulator.settings));

  const flags = [
    '--port=0',
    `--config=${folder}/broker.json`,
    `--signing-key=${folder}/key.pem`,
    `--issuer=${ISSUER}`,
  ];
  const broker = spawn(process.execPath, [
    'node_modules/dingtalk-signin/dist/cli.js',
    'broker',
    ...flags,
  ]);
  broker.stderr.pipe(process.stderr);
  const [brokerUrl = ''] = /http\S+/.exec(String(await once(broker.stdout, 'data'))) ?? [];

  const server = createCompanyServer(brokerUrl, ISSUER, simulator.settings.clientId);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const serverUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const settings = { ...simulator.settings, clientSecret: undefined, brokerUrl };
  const env = { ...process.env, EXAMPLE_BACKEND: JSON.stringify({ settings, serverUrl }) };
  const args = [
    '.',
    `--user-data-dir=${folder}/user-data`,
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ];
  if (process.getuid?.() === 0) args.push('--no-sandbox');
  if (process.platform === 'darwin') args.push('--use-mock-keychain');

  async function stop(): Promise<void> {
    // Windows 上，进程退出之前删不掉它正在使用的文件。
    if (broker.kill()) await once(broker, 'exit');
    server.close().closeAllConnections();
    await simulator.close();
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  }
  return { simulator, serverUrl, launch: { args, env }, stop };
}
