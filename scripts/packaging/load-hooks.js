// electron-builder cannot load TypeScript hooks by itself.
import { register } from 'tsx/esm/api';

register();
export const { beforePack, afterPack } = await import('./hooks.ts');
