import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, relative } from 'node:path';
import { expect, test } from 'vitest';
import { inChild, root } from './support/child.mjs';

// Built on the root import, never the other way round.
const UPPER_LAYERS = /^(cli|reshape|tables|postgres|store)\//;

const slashed = (path) => path.replaceAll('\\', '/');

function sourcesIn(folder, extension) {
  return readdirSync(join(root, folder), { recursive: true })
    .filter((path) => extension.test(path))
    .map((path) => {
      const code = readFileSync(join(root, folder, path), 'utf8').replace(/^\s*(\/\*[\s\S]*?\*\/|\/\/.*)/gm, '');
      return { path: slashed(path), code };
    });
}

const sources = sourcesIn('src', /\.ts$/);
const pathsWith = (files, pattern) => files.filter(({ code }) => pattern.test(code)).map(({ path }) => path);
const foldersOf = (paths) => [...new Set(paths.map((path) => path.split('/')[0]))];

test('only src/native loads the addon', () => {
  expect(foldersOf(pathsWith(sources, /node-gyp-build|\.node['"`]|dlopen/))).toEqual(['native']);
});

test('only native/binding knows of Node', () => {
  const files = sourcesIn('native', /\.(h|cpp)$/);
  expect(foldersOf(pathsWith(files, /#include [<"](napi|node|js_native_api|v8|uv)\w*\.h|napi_|Napi::/))).toEqual([
    'binding',
  ]);
});

test('nothing under the root import refers to a layer above it', () => {
  const imported = sources
    .filter(({ path }) => !UPPER_LAYERS.test(path))
    .flatMap(({ path, code }) =>
      [...code.matchAll(/(?:from |import ?\(?|require\()'(\.[^']*)'/g)].map(([, to]) => posix.join(path, '..', to)),
    );
  expect(foldersOf(imported)).toContain('native');
  expect(imported.filter((path) => UPPER_LAYERS.test(path))).toEqual([]);
});

test('the root import loads no other entry point, and no package but the loader of the addon', () => {
  const loaded = inChild((require) => {
    require('jsonlane').parse('[1]');
    return Object.keys(require.cache);
  }).map(slashed);
  const own = loaded.map((path) => slashed(relative(join(root, 'dist'), path)));
  expect(own).toContain('index.js');
  expect(own.filter((path) => UPPER_LAYERS.test(path))).toEqual([]);
  expect(loaded.filter((path) => /\/node_modules\/(?!node-gyp-build\/)/.test(path))).toEqual([]);
});

test("no document is handed to JSON.parse, but by the command's benchmark, whose baseline it is", () => {
  const callers = pathsWith(sources, /\bJSON\.parse\(|[=(,] ?JSON\.parse[;,)]/);
  expect(callers.filter((path) => !/^cli\/.*bench/.test(path))).toEqual([]);
});
