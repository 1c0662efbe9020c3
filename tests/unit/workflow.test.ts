import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };

test('the workflow runs only scripts that exist', () => {
  const workflow = readFileSync('.github/workflows/build.yml', 'utf8');
  const scripts = [...workflow.matchAll(/npm run (\S+)/g)].map(([, name]) => name);
  expect(scripts).toEqual(['package', 'try-installers']);
  expect(Object.keys(manifest.scripts)).toEqual(expect.arrayContaining(scripts));
});
