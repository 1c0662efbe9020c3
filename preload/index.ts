import { contextBridge, ipcRenderer } from 'electron';
import {
  BRIDGE_NAME,
  INTENT_PREFIX,
  STATE_CHANNEL,
  type AppState,
  type Bridge,
} from './contract.ts';

const FAILED_TO_START: AppState = {
  screen: { kind: 'welcome', problem: { code: 'internal' }, canTryDemo: false },
  language: navigator.language.startsWith('zh') ? 'zh-CN' : 'en',
  isDemo: false,
  canOpenSetup: false,
  storage: 'saved',
};

let latest: AppState | undefined;
let listener: ((state: AppState) => void) | undefined;

function receive(state: AppState): void {
  latest = state;
  listener?.(state);
}

const bridge: Bridge = {
  send: (name, ...values) => ipcRenderer.invoke(INTENT_PREFIX + name, ...values),
  onState(added) {
    listener = added;
    if (latest) added(latest);
  },
};

ipcRenderer.on(STATE_CHANNEL, (_event, state: AppState) => receive(state));
// Asked for now, so that the answer travels while the page's script loads.
void bridge
  .send('getState')
  .catch(() => FAILED_TO_START)
  .then((state) => receive(latest ?? state));
contextBridge.exposeInMainWorld(BRIDGE_NAME, bridge);
