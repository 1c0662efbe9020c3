import { createServer } from 'electron-vite';
import { findElectron, sandboxSwitches } from '../cli/find-electron.ts';

process.env.ELECTRON_EXEC_PATH = (await findElectron()).executable;
process.env.ELECTRON_CLI_ARGS = JSON.stringify([...sandboxSwitches(), ...process.argv.slice(2)]);

// The renderer reloads in place. A change to the main process restarts the app.
await createServer({ build: { watch: {} } }, {});
