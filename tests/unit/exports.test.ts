import { readdirSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';

test('every public export has a JSDoc comment with an example', () => {
  const entries = readdirSync('library').map((name) => `library/${name}`);
  const options = {
    module: ts.ModuleKind.Preserve,
    jsx: ts.JsxEmit.Preserve,
    noLib: true,
    types: [],
  };
  const program = ts.createProgram(entries, options);
  const checker = program.getTypeChecker();
  const symbols = entries
    .flatMap((entry) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!),
    )
    .map((each) => (each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each));

  expect(symbols.length).toBeGreaterThan(30);
  const undocumented = symbols.filter(
    (each) =>
      each.getDocumentationComment(checker).length === 0 ||
      !each.getJsDocTags().some(({ name }) => name === 'example'),
  );
  expect(undocumented.map(({ name }) => name)).toEqual([]);
});
