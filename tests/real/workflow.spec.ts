import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '../support/desktop.ts';
import { installFromCondaForge } from './conda-forge.ts';

const FILE = '.github/workflows/build.yml';

test('actionlint passes the workflow, and would not pass a mistake', ({ folder }) => {
  const prefix = path.join(folder, 'actionlint');
  installFromCondaForge('actionlint=1.7.12', prefix);
  const lint = (input: string) =>
    spawnSync(path.join(prefix, 'bin/actionlint'), ['-stdin-filename', FILE, '-'], {
      input,
      encoding: 'utf8',
    });

  const workflow = readFileSync(FILE, 'utf8');
  expect(lint(workflow)).toMatchObject({ status: 0, stdout: '' });
  expect(lint(workflow.replace('matrix.os', 'matrix.system'))).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('property "system" is not defined'),
  });
});
