import { parseTree, type Node, type ParseError } from 'jsonc-parser';
import type { SettingIssue } from '../problems/problem.ts';

/** A file's names and values as written, or why it has none. */
export type Entries = readonly (readonly [name: string, value: unknown])[] | SettingIssue;

const LINE_BREAK = /\r\n|\r|\n/;
const BLANK_OR_COMMENT = /^(#|\/\/|;|$)/;
const ASSIGNMENT = /^(?:export\s+|set\s+"?|\$env:)?([\w.-]+)\s*=(.*)$/is;

/** Reads `KEY=value` lines. Returns nothing if the first line that has content is not one. */
export function parseEnvEntries(text: string): Entries | undefined {
  const lines = text
    .split(LINE_BREAK)
    .map((line, index) => ({ line: plainPunctuation(line).trim(), number: index + 1 }))
    .filter(({ line }) => !BLANK_OR_COMMENT.test(line));
  if (!ASSIGNMENT.test(lines[0]?.line ?? '')) return undefined;

  const entries: [string, string][] = [];
  for (const { line, number } of lines) {
    const [, name, value = ''] = ASSIGNMENT.exec(line) ?? [];
    if (!name) return { reason: 'bad-line', detail: String(number) };
    entries.push([name, value.trim()]);
  }
  return entries;
}

/** Undoes the full-width punctuation and curly quotes of a Chinese keyboard or a word processor. */
function plainPunctuation(text: string): string {
  return text
    .replace(/\p{Cf}/gu, '')
    .normalize('NFKC')
    .replace(/[“”]/g, '"');
}

export function parseJsonEntries(text: string): Entries {
  let parsed = parseJson(text);
  if ('position' in parsed) {
    const plain = parseJson(plainPunctuation(text));
    if ('position' in plain) return { reason: 'bad-json', detail: parsed.position };
    parsed = plain;
  }
  if (parsed.root?.type !== 'object') return { reason: 'not-object' };
  return (parsed.root.children ?? []).map(({ children: [name, value] = [] }) => [
    String(name?.value),
    // Arrays and objects have no `value`. Passing their children gets them refused as "not text".
    value?.children ?? value?.value,
  ]);
}

function parseJson(text: string): { root: Node | undefined } | { position: string } {
  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  } catch {
    return { root: undefined }; // The JSON is nested so deeply that the parser overflowed the stack.
  }
  if (!errors[0]) return { root };
  const lines = text.slice(0, errors[0].offset).split(LINE_BREAK);
  return { position: `${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}` };
}
