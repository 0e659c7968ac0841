import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inChild, root, runNode, temporaryFolder } from './support/child.mjs';

test('import and require give the same functions and share one state', () => {
  const script = `
    import { createRequire } from 'node:module';
    import * as imported from 'jsonlane';
    const required = createRequire(process.cwd() + '/')('jsonlane');
    imported.setImplementation('fallback');
    const different = Object.keys(required).filter((name) => imported[name] !== required[name]);
    console.log(JSON.stringify({ different, active: required.getImplementation() }));`;
  expect(JSON.parse(runNode(['--input-type=module', '-e', script]))).toEqual({ different: [], active: 'fallback' });
});

test('the package still works when it is loaded a second time, as test runners do', () => {
  const results = inChild((require) => {
    const first = require('jsonlane');
    const read = (copy, key) => copy.parse(`[${Array(40).fill(`{"${key}":1}`)}]`).at(-1);
    const before = read(first, 'a');
    for (const path of Object.keys(require.cache)) if (!path.endsWith('.node')) delete require.cache[path];
    const second = require('jsonlane');
    return [before, read(second, 'b'), read(second, 'a'), read(first, 'b')];
  });
  expect(results).toEqual([{ a: 1 }, { b: 1 }, { a: 1 }, { b: 1 }]);
});

describe('when the binary cannot load, the error says why and what to run', () => {
  function loadCopy(binary) {
    const cwd = temporaryFolder();
    for (const name of ['package.json', 'dist']) cpSync(join(root, name), join(cwd, name), { recursive: true });
    symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'), 'junction');
    if (binary) {
      mkdirSync(join(cwd, 'build/Release'), { recursive: true });
      writeFileSync(join(cwd, 'build/Release/jsonlane.node'), binary);
    }
    const error = inChild(
      (require) => {
        try {
          return require('jsonlane').parse('{}');
        } catch ({ code, message }) {
          return { code, message };
        }
      },
      { cwd },
    );
    expect(error).toEqual({ code: 'JSONLANE_NO_BINARY', message: expect.stringMatching(/npm (rebuild|run build)/) });
    return error.message;
  }

  test('if there is none for this platform', () => {
    expect(loadCopy()).toContain(process.arch);
  });

  test('if it is damaged', () => {
    expect(loadCopy('not a shared library')).toContain('jsonlane.node');
  });
});

describe.runIf(process.platform === 'linux')('the binary', () => {
  const symbols = (kind) => {
    const binary = createRequire(import.meta.url)('node-gyp-build').path(root);
    return execFileSync('nm', ['--dynamic', '--demangle', '--just-symbols', kind, binary], { encoding: 'utf8' });
  };

  test("exports nothing of its own but the Node-API entry points, so it cannot clash with Node's libraries", () => {
    const exported = symbols('--defined-only');
    expect(exported).toContain('napi_register_module_v1');
    expect(exported).not.toMatch(/jsonlane|Napi::/);
  });

  test('reads numbers without the C library, whose functions follow the locale', () => {
    const imported = symbols('--undefined-only');
    expect(imported).toContain('napi_');
    expect(imported).not.toMatch(/strto(d|f|ld)|atof|scanf/);
  });
});
