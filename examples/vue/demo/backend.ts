import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { startSimulator, type Simulator } from 'dingtalk-signin/simulator';
import { createBackend } from '../server/index.ts';

export interface Demo {
  readonly simulator: Simulator;
  /** 启动 Electron 所需的参数和环境变量。 */
  readonly launch: { args: string[]; env: Record<string, string> };
  stop(): Promise<void>;
}

/** 在本机启动模拟器（代替钉钉）和示例后端。 */
export async function startDemo(): Promise<Demo> {
  const simulator = await startSimulator();
  const server = createBackend(simulator.settings).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const serverUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const { clientId, redirectUri, loginUrl } = simulator.settings;
  const config = { settings: { clientId, redirectUri, loginUrl }, serverUrl };
  const userData = mkdtempSync(path.join(os.tmpdir(), 'dingtalk-signin-example-'));
  const args = ['.', `--user-data-dir=${userData}`];
  if (process.getuid?.() === 0) args.push('--no-sandbox');

  return {
    simulator,
    launch: { args, env: { ...process.env, EXAMPLE_BACKEND: JSON.stringify(config) } },
    async stop() {
      server.close().closeAllConnections();
      await simulator.close();
      rmSync(userData, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}
