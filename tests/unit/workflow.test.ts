import { readFileSync } from 'node:fs';
import { createLinter } from 'actionlint';
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };

const FILE = '.github/workflows/build.yml';
const text = readFileSync(FILE, 'utf8');

async function lint(workflow: string) {
  const messages = (await createLinter())(workflow, FILE).map(({ message }) => message);
  // This build of actionlint is older than that runner.
  return messages.filter((message) => !message.startsWith('label "ubuntu-24.04" is unknown'));
}

test('actionlint passes the workflow, and would not pass a mistake', async () => {
  expect(await lint(text)).toEqual([]);
  expect(await lint(text.replace('needs: test', 'needs: tests'))).toEqual([
    expect.stringContaining('needs job "tests" which does not exist'),
  ]);
});

test('it runs only scripts that exist', () => {
  const scripts = [...text.matchAll(/npm run (\S+)/g)].map(([, name]) => name);
  expect(scripts).toEqual(['package', 'try-installers']);
  expect(Object.keys(manifest.scripts)).toEqual(expect.arrayContaining(scripts));
});
