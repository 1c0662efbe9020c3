import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import vue from 'eslint-plugin-vue';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

/** Each folder, and the folders that it may import. There are no cycles. */
const FOLDERS = {
  core: [],
  simulator: [], // It shares no code with the client, so one mistake cannot pass on both sides.
  messages: ['core'],
  preload: ['core'],
  broker: ['core', 'messages'],
  renderer: ['core', 'messages', 'preload'],
  main: ['core', 'messages', 'preload', 'simulator'],
  cli: ['core', 'messages', 'broker', 'simulator'],
  library: ['core', 'messages', 'preload', 'renderer', 'main', 'simulator'],
  scripts: ['core', 'messages', 'simulator', 'cli', 'library'],
  tests: undefined,
};

/** Lowest first. A layer may import only those below it. */
const LAYERS = {
  core: [
    'problems',
    'scheduling',
    'settings',
    'brand',
    'policy',
    'http',
    'dingtalk',
    'auth-code',
    'vault',
    'accounts',
    'doctor',
  ],
  main: ['desktop', 'network', 'sign-in', 'client', 'updates', 'app'],
};

const WITH_ELECTRON = ['main', 'preload', 'library', 'scripts'];

/** Limits what a folder or one of its layers may import. This covers types and `import()` too. */
function importRules(folder, layer) {
  const layers = LAYERS[folder] ?? [];
  const closed = [
    ...Object.keys(FOLDERS).filter((each) => each !== folder && !FOLDERS[folder].includes(each)),
    ...(layer ? layers.slice(layers.indexOf(layer) + 1) : []),
    ...(layer && folder === 'main' && layer !== 'app' ? ['simulator'] : []),
  ];
  const regex = [
    `^(\\.\\.\\x2f)+(${closed.join('|')})\\x2f`,
    ...(WITH_ELECTRON.includes(folder) ? [] : ['^electron']),
    ...(folder === 'renderer' ? ['^node:'] : []),
  ].join('|');
  const message = 'Imports run one way. See docs/architecture.md.';
  const selector = `:matches(ImportExpression, TSImportType) Literal[value=/${regex}/]`;
  return {
    files: [`${folder}/${layer ? `${layer}/` : ''}**`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
      'no-restricted-syntax': ['error', { selector, message }],
    },
  };
}

export default defineConfig(
  globalIgnores(['**/out', 'dist', 'release', 'test-results', '*.js', '!eslint.config.js']),
  js.configs.recommended,
  {
    files: ['**/*.{js,cjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly' } },
  },
  { files: ['**/*.cjs'], languageOptions: { sourceType: 'commonjs' } },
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
  {
    files: ['**/*.vue'],
    extends: [vue.configs['flat/essential']],
    languageOptions: { parserOptions: { parser: typescript.parser } },
  },
  { files: ['renderer/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },

  Object.keys(FOLDERS)
    .filter((folder) => FOLDERS[folder])
    .flatMap((folder) =>
      [undefined, ...(LAYERS[folder] ?? [])].map((layer) => importRules(folder, layer)),
    ),
);
