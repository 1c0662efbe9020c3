import type { AppState, Commands } from '../preload/contract.ts';
import { BRIDGE_NAME, type Bridge } from '../preload/sign-in-contract.ts';

export const bridge = Reflect.get(window, BRIDGE_NAME) as Bridge<Commands, AppState>;
