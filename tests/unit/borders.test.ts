import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint({
  ruleFilter: ({ ruleId }) => ruleId.startsWith('no-restricted'),
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
});

test.each([
  ['core/vault/a.ts', '../problems/b.ts', true],
  ['core/vault/a.ts', 'electron', false],
  ['core/vault/a.ts', '../../messages/b.ts', false],
  ['core/settings/a.ts', '../dingtalk/b.ts', false],
  ['main/client/a.ts', '../app/b.ts', false],
  ['preload/a.ts', '../main/b.ts', false],
  ['renderer/screens/a.tsx', '../../main/b.ts', false],
  ['simulator/a.ts', '../core/problems/b.ts', false],
])('%s may import %s: %s', async (filePath, source, isAllowed) => {
  const forms = [
    `import type { A } from '${source}';`,
    `import('${source}');`,
    `type B = import('${source}').B;`,
  ];
  const [{ errorCount }] = await eslint.lintText(forms.join('\n'), { filePath });
  expect(errorCount).toBe(isAllowed ? 0 : forms.length);
});
