import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

/** Forbids imports that match `regex` in `files`. Types may cross, unless `alsoTypes`. */
function border(files, regex, message, { alsoTypes = false } = {}) {
  const patterns = [{ regex, message, allowTypeImports: !alsoTypes }];
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  globalIgnores(['**/out', 'dist', 'release', 'test-results']),
  js.configs.recommended,
  {
    files: ['**/*.{js,cjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly' } },
  },
  { files: ['tests/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['tests/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-deprecated': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
      eqeqeq: 'error',
    },
  },
  { files: ['renderer/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },

  border(
    ['main/{client,network,sign-in,storage}/**'],
    '/(shell|simulator|renderer|preload)/',
    'The library knows nothing of the app or its demo.',
  ),
  border(
    ['main/{accounts,common,dingtalk,doctor,settings}/**', 'messages/**', 'broker/**'],
    '^electron|/(client|shell|sign-in|storage|simulator)/',
    'This code also runs without Electron.',
  ),
  border(
    ['simulator/**'],
    '^\\.\\./',
    'The simulator shares no code with the client, so that one mistake cannot pass on both sides.',
    { alsoTypes: true },
  ),
  border(
    ['renderer/**'],
    '^electron|^node:|/main/(?!dingtalk/problem\\.ts|settings/(keys|tidy)\\.ts)',
    'The renderer reaches the main process only through the bridge.',
  ),
);
