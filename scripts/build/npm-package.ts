import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'vite';
import { BUNDLE, LEAVE_OUT_UNUSED, NODE_RESOLVE, NODE_TARGET } from './bundle-options.ts';
import { importBuiltIns, surviveWebpack } from './host-bundlers.ts';

/** These groups are built separately, so that no Node code reaches a page through a shared chunk. */
const ENTRIES = {
  main: {
    library: 'library/index.ts',
    simulator: 'library/simulator.ts',
    playwright: 'library/playwright.ts',
  },
  page: {
    preload: 'library/preload.ts',
    renderer: 'library/renderer.ts',
    react: 'library/react.tsx',
    vue: 'library/vue.ts',
    problems: 'library/problems.ts',
  },
  cli: { cli: 'cli/index.ts' },
};

async function bundle(group: keyof typeof ENTRIES, format: 'es' | 'cjs'): Promise<void> {
  const extension = format === 'cjs' ? 'cjs' : 'js';
  const hasLicences = format === 'es' && group !== 'page';
  await build({
    logLevel: 'warn',
    plugins: [
      LEAVE_OUT_UNUSED,
      group === 'main' && surviveWebpack(),
      group === 'main' && format === 'es' && importBuiltIns(),
    ],
    resolve: NODE_RESOLVE,
    ssr: { noExternal: true, external: ['electron', 'react', 'vue'] },
    build: {
      ...BUNDLE,
      license: hasLicences && { fileName: `THIRD-PARTY-LICENSES-${group}.md` },
      ssr: true,
      emptyOutDir: false,
      minify: false, // Other developers will meet this code in their stack traces.
      target: NODE_TARGET,
      rolldownOptions: {
        input: ENTRIES[group],
        preserveEntrySignatures: 'strict',
        output: {
          format,
          entryFileNames: `[name].${extension}`,
          chunkFileNames: `chunks/[name]-[hash].${extension}`,
        },
      },
    },
  });
}

rmSync('dist', { recursive: true, force: true });
await bundle('cli', 'es');
for (const format of ['es', 'cjs'] as const) {
  await bundle('main', format);
  await bundle('page', format);
}

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
// Before version 5, TypeScript cannot follow an import that ends in `.ts`.
for (const name of readdirSync('dist/types', { recursive: true, encoding: 'utf8' })) {
  if (!name.endsWith('.d.ts')) continue;
  const file = `dist/types/${name}`;
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace(/(['"]\.[\w./-]+)\.tsx?(?=['"])/g, '$1.js'),
  );
}
// TypeScript takes a declaration's format from the nearest package.json, so `require` needs a copy.
cpSync('dist/types', 'dist/types-cjs', { recursive: true });
writeFileSync('dist/types-cjs/package.json', '{ "type": "commonjs" }\n');

// Tools that do not read `exports`, such as the ESLint in Electron Forge's templates, look for a file.
for (const name of Object.keys({ ...ENTRIES.main, ...ENTRIES.page })) {
  if (name !== 'library') writeFileSync(`${name}.js`, `export * from './dist/${name}.js';\n`);
}
