import { BRIDGE_NAME, type Bridge } from '../preload/contract.ts';

export const bridge = (window as unknown as Record<typeof BRIDGE_NAME, Bridge>)[BRIDGE_NAME];
