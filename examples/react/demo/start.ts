import { spawn } from 'node:child_process';
import { startBackend } from './backend.ts';

void startBackend().then((backend) => {
  const { args, env } = backend.launch;
  const electron = spawn(process.execPath, ['node_modules/electron/cli.js', ...args], {
    env,
    stdio: 'inherit',
  });
  electron.on('exit', () => void backend.stop());
});
