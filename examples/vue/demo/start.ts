import { spawn } from 'node:child_process';
import { startDemo } from './backend.ts';

void startDemo().then((demo) => {
  const { args, env } = demo.launch;
  const command = ['node_modules/electron/cli.js', ...args];
  spawn(process.execPath, command, { env, stdio: 'inherit' }).on('exit', () => void demo.stop());
});
