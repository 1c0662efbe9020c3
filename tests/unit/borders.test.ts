import { readFileSync } from 'node:fs';
import path from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript';
import { expect, test } from 'vitest';

const eslint = new ESLint({
  ruleFilter: ({ ruleId }) => ruleId.startsWith('no-restricted'),
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
});

test('no source files import each other in a cycle', () => {
  const done = new Set<string>();
  function visit(file: string, trail: string[]) {
    expect(trail, 'a cycle').not.toContain(file);
    if (done.has(file)) return;
    for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
      if (/^\..*\.tsx?$/.test(fileName)) visit(path.join(file, '..', fileName), [...trail, file]);
    }
    done.add(file);
  }
  for (const entry of ['main/index.ts', 'cli/index.ts', 'renderer/index.tsx', 'library/index.ts']) {
    visit(path.normalize(entry), []);
  }
  expect(done.size).toBeGreaterThan(100);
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
