import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, runNode, temporaryFolder } from './support/child.mjs';

/** Runs an example as an ES module beside an installed jsonlane, checking each `expression; // => literal` line. */
function runExample(code) {
  const checked = code.replace(/^([ \t]*)(.+); +\/\/ => (.+)$/gm, '$1assertShown(($2), ($3));');
  expect(checked, 'a result must follow its whole expression on one line').not.toContain('// =>');
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/jsonlane'), 'junction');
  symlinkSync(join(root, 'node_modules/@electric-sql'), join(cwd, 'node_modules/@electric-sql'), 'junction');
  writeFileSync(join(cwd, 'example.mjs'), `import { deepStrictEqual as assertShown } from 'node:assert'; ${checked}`);
  runNode(['example.mjs'], { cwd });
}

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)];
const examples = pages
  .filter((page) => page.endsWith('.md'))
  .flatMap((page) => {
    const text = readFileSync(join(root, page), 'utf8');
    return [...text.matchAll(/^ *```js\r?\n(.*?)^ *```/gms)].map(({ 1: code, index }) => [
      `${page}:${text.slice(0, index).split('\n').length}`,
      code,
    ]);
  });

test.each(examples)('the example at %s runs and gives the results it shows', (_, code) => {
  runExample(code);
});

test('the README has an example', () => {
  expect(examples.map(([place]) => place)).toContainEqual(expect.stringMatching(/^README/));
});

test('an example that shows a wrong result is caught', () => {
  expect(() => runExample("import { parse } from 'jsonlane';\nparse('[-0]'); // => [0]\n")).toThrow('AssertionError');
});
