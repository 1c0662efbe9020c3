import { matchLanguage } from '../core/problems/language.ts';
import { exposeBridge } from './bridge.ts';
import { APP_CHANNELS, type AppState } from './contract.ts';

exposeBridge<AppState>(APP_CHANNELS, () => ({
  screen: { kind: 'welcome', problem: { code: 'internal' }, canTryDemo: false },
  attempt: { kind: 'idle' },
  language: matchLanguage(navigator.language),
  brand: {},
  isDemo: false,
  canUseBrowser: false,
  canOpenSetup: false,
  storage: 'saved',
  update: { kind: 'none' },
}));
