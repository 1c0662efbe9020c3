import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { environmentFor, type Launch } from '../../scripts/testing/drive-app.ts';
import { startUntil } from '../../scripts/testing/processes.ts';

export async function startBrokerProcess(settings: Launch['settings'], ...flags: string[]) {
  const args = ['dist/cli.js', 'broker', '--port', '0', ...flags];
  const env = environmentFor({ settings });
  const started = await startUntil(process.execPath, args, /listening on (\S+)\n/, { env });
  return { ...started, url: started.match };
}

/** Runs the command with no display and no Electron. `onLink` gets a login link that it prints. */
export async function runCommand(
  args: string[],
  launch: Pick<Launch, 'settings' | 'environment'>,
  onLink?: (url: string) => unknown,
) {
  const bare = {
    DISPLAY: '',
    ELECTRON_OVERRIDE_DIST_PATH: 'nowhere',
    BROWSER: 'no-such-browser',
    LC_ALL: 'en_US',
  };
  const env = environmentFor({ ...launch, environment: { ...bare, ...launch.environment } });
  const child = spawn(process.execPath, ['dist/cli.js', ...args], { env });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => {
    output.stderr += text;
    const link = /^http\S+/m.exec(text)?.[0];
    if (link) onLink?.(link);
  });
  const [status] = await once(child, 'close');
  return { status, ...output };
}
