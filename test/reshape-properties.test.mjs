import assert from 'node:assert/strict';
import { clean, flatten, unflatten } from 'jsonlane/reshape';
import { expect, test } from 'vitest';
import { kernels } from './support/kernels.mjs';
import { cases, createRandom, times } from './support/random.mjs';
import { modelClean, modelFlatten, randomKey, randomOptions, randomTree, SEPARATORS } from './support/reshape.mjs';
import { assertSame } from './support/same.mjs';
import { describeShared } from './support/shared.mjs';

/** The result as JSON, or the error's code. */
function outcomeOf(action) {
  try {
    const result = action();
    return typeof result === 'string' || Buffer.isBuffer(result) ? result.toString() : JSON.stringify(result);
  } catch (error) {
    if (!error.code) throw error;
    return error.code;
  }
}

function expectEveryForm(reshape, value, options, expected) {
  const text = JSON.stringify(value);
  for (const data of [value, text, Buffer.from(JSON.stringify(value, null, 1))]) {
    const outcome = outcomeOf(() => reshape(data, options));
    if (outcome !== expected) assert.deepEqual({ outcome, text, options }, { outcome: expected, text, options: 0 });
  }
}

test('unflatten(flatten(x)) is x, as values and as text, with any separator and on every kernel', () => {
  const random = createRandom();
  for (let round = 0; round < cases(1500); round++) {
    const value = randomTree(random);
    const text = JSON.stringify(value);
    const options = { separator: random.pick(SEPARATORS), implementation: random.pick(kernels) };
    assertSame(unflatten(flatten(value, options), options), value, () => text + options.separator);
    assert.equal(unflatten(flatten(text, options), options), text);
  }
});

test.each([
  ['flatten', flatten, modelFlatten],
  ['clean', clean, modelClean],
])('%s gives what a plain model gives, for values, strings and bytes', (_, reshape, model) => {
  const random = createRandom();
  let refused = 0;
  for (let round = 0; round < cases(2000); round++) {
    const value = randomTree(random);
    const options = randomOptions(random);
    const expected = outcomeOf(() => model(value, options));
    expectEveryForm(reshape, value, options, expected);
    if (expected === 'DUPLICATE_KEY') refused++;
  }
  expect(refused).toBeLessThan(cases(200));
});

test('unflatten with options is clean of the nested data, where no keys become one', () => {
  const random = createRandom();
  let compared = 0;
  for (let round = 0; round < cases(2000); round++) {
    const value = randomTree(random);
    const options = { ...randomOptions(random), escapeKeys: true, collisions: 'error' };
    const renaming = { replaceKeys: options.replaceKeys, lowercaseKeys: options.lowercaseKeys, collisions: 'error' };
    if (outcomeOf(() => modelClean(value, renaming)) === 'DUPLICATE_KEY') continue;
    const flat = modelFlatten(value, { separator: options.separator });
    expectEveryForm(unflatten, flat, options, JSON.stringify(modelClean(value, options)));
    compared++;
  }
  expect(compared).toBeGreaterThan(cases(1000));
});

test('unflatten treats values and text alike, whatever the flat keys are', () => {
  const random = createRandom();
  const { between, pick } = random;
  const segment = () => (between(0, 7) === 0 ? randomKey(random) : pick(['a', 'A', 'b', '0', '0', '1', '2', '']));
  for (let round = 0; round < cases(4000); round++) {
    const options = between(0, 1) ? randomOptions(random) : { escapeKeys: pick([true, false]) };
    const key = () => times(between(1, 3), segment).join(options.separator ?? '.');
    const member = () => [key(), between(0, 9) === 0 ? randomTree(random, 1) : pick([1, 'a', null, '', {}, []])];
    const flat = Object.fromEntries(times(between(0, 4), member));
    expectEveryForm(
      unflatten,
      flat,
      options,
      outcomeOf(() => unflatten(JSON.stringify(flat), options)),
    );
  }
});

test("with collisions: 'collect', unflatten loses no value", () => {
  const { between, pick } = createRandom();
  for (let round = 0; round < cases(1000); round++) {
    const key = () => times(between(1, 3), () => pick(['a', 'A', '0', '\\0', '2'])).join('.');
    const flat = Object.fromEntries(times(8, (index) => [key(), `v${index}`]));
    const nested = unflatten(JSON.stringify(flat), { lowercaseKeys: true, collisions: 'collect' });
    assert.deepEqual(nested.match(/v\d/g).sort(), Object.values(flat).sort());
  }
});

describeShared('the speed corpus', 'corpus/speed', (files) => {
  /** The rule of the `flat` package. The benchmark compares with the package itself. */
  function plainKeys(value, path, into = []) {
    if (typeof value !== 'object' || value === null || Object.keys(value).length === 0) into.push(path, value);
    else for (const [key, child] of Object.entries(value)) plainKeys(child, path ? `${path}.${key}` : key, into);
    return into;
  }

  test.each(files)('$name flattens to plain keys, and round-trips with escaped ones', ({ name, bytes }) => {
    const value = JSON.parse(bytes);
    // Read as key, value, key, value…, since an object of so many keys is slow to build.
    const members = flatten(bytes, { escapeKeys: false }).toString().slice(1, -1);
    const list = members.replace(/("(?:[^"\\]|\\.)*")(:?)/g, (all, string, colon) => (colon ? `${string},` : all));
    assertSame(JSON.parse(`[${list}]`), plainKeys(value), () => name);
    assertSame(JSON.parse(unflatten(flatten(bytes))), value, () => name);
  });
});
