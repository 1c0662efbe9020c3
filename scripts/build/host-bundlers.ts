// Host apps bundle our package again. These plugins keep it working after that.
import { isBuiltin } from 'node:module';
import type { Plugin } from 'vite';

const ZOD_CALL = 'cached(() => normalizeDef(def))';

/** webpack 5.114's minifier drops this call from zod when it inlines it. It cannot inline a `bind`. */
export function surviveWebpack(): Plugin {
  let hasMatched = false;
  return {
    name: 'survive-webpack',
    renderChunk(code) {
      hasMatched ||= code.includes(ZOD_CALL);
      return code.replaceAll(ZOD_CALL, 'cached(normalizeDef.bind(null, def))');
    },
    generateBundle() {
      if (!hasMatched) this.error(`zod no longer has "${ZOD_CALL}". Update or remove this plugin.`);
    },
  };
}

const FACADE = '\0built-in:';

/**
 * Turns a dependency's `require('stream')` into a default import. A `require` would need
 * `import.meta.url`, which a host's CommonJS bundle does not have. `import *` would not do either:
 * Rollup's helper for it throws on a module that is a class, so Vite 5 and 7 would break.
 */
export function importBuiltIns(): Plugin {
  return {
    name: 'import-built-ins',
    enforce: 'pre',
    resolveId: (source, _importer, { kind }) =>
      kind === 'require-call' && isBuiltin(source) ? FACADE + source : undefined,
    load: (id) =>
      id.startsWith(FACADE)
        ? `import builtIn from '${id.slice(FACADE.length)}'; module.exports = builtIn;`
        : undefined,
  };
}
