import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { describeProblem } from '../../core/problems/describe.ts';
import { LANGUAGES } from '../../core/problems/language.ts';
import { PROBLEM_CODES } from '../../core/problems/problem.ts';
import { ENVIRONMENT_NAMES, MANAGED_KEYS } from '../../core/settings/keys.ts';
import { MESSAGES } from '../../messages/index.ts';

const read = (file: string) => readFileSync(file, 'utf8');
const PAGES = ['.', 'docs'].flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.md'))
    .map((name) => path.join(folder, name)),
);

test.each([
  ['docs/troubleshooting.md', [...PROBLEM_CODES]],
  ['docs/settings.md', [...MANAGED_KEYS, ...Object.values(ENVIRONMENT_NAMES)]],
])('%s leaves nothing out', (page, names) => {
  expect(names.filter((name) => !read(page).includes(`\`${name}\``))).toEqual([]);
});

test('every link and picture in the docs leads somewhere', () => {
  for (const page of PAGES) {
    for (const [, file, anchor] of read(page).matchAll(
      /(?:\]\(|src=")(?!http)([^#)"]*)#?([\p{L}\d-]*)/gu,
    )) {
      const target = file ? path.join(path.dirname(page), file) : page;
      expect(existsSync(target), `${page}: ${file}`).toBe(true);
      const heading = new RegExp(`^#+ ${anchor.replaceAll('-', '.{1,2}')}$`, 'im');
      if (anchor) expect(read(target), `${page}: ${file}#${anchor}`).toMatch(heading);
    }
  }
});

test.each(LANGUAGES)('no explanation in %s names a button that only our app has', (language) => {
  const { copyDiagnostics, signIn, storage } = MESSAGES[language];
  const texts = PROBLEM_CODES.map((code) => describeProblem({ code }, language)).join();
  const buttons = [
    copyDiagnostics,
    signIn.browser,
    signIn.reloadQr,
    signIn.copyLink,
    storage.startAfresh,
  ];
  expect(buttons.filter((label) => texts.includes(label))).toEqual([]);
});
