import { createServer } from 'electron-vite';
import { findElectron } from '../cli/electron/find.ts';
import { checkSandbox, sandboxSwitches } from '../cli/electron/sandbox.ts';

const { executable } = await findElectron();
checkSandbox(executable);
process.env.ELECTRON_EXEC_PATH = executable;
process.env.ELECTRON_CLI_ARGS = JSON.stringify([...sandboxSwitches(), ...process.argv.slice(2)]);

// The renderer reloads in place. A change to the main process restarts the app.
await createServer({ build: { watch: {} } }, {});
