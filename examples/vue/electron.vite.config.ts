import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'electron-vite';

export default defineConfig({
  main: {},
  // 沙箱中的 preload 不能 require 其他包，所以要打包进去。
  preload: { build: { externalizeDeps: false } },
  renderer: { plugins: [vue()] },
});
