import { existsSync, readFileSync } from 'node:fs';
import { getImplementation, listImplementations, parse, setImplementation } from 'jsonlane';
import { afterEach, describe, expect, test } from 'vitest';
import { inChild } from './support/child.mjs';
import { thrownBy } from './support/faults.mjs';
import { kernels } from './support/kernels.mjs';

const ALL = ['avx512', 'avx2', 'sse42', 'neon', 'fallback'];
const unsupported = ALL.filter((name) => !kernels.includes(name));
const initial = getImplementation();

afterEach(() => setImplementation(initial));

test('kernels are listed best first, each with a description, and the fallback always runs', () => {
  const list = listImplementations();
  const names = list.map(({ name }) => name);
  expect(names).toEqual(ALL.filter((name) => names.includes(name)));
  for (const { description } of list) expect(description).toMatch(/\w/);
  expect(list.at(-1)).toMatchObject({ name: 'fallback', supported: true });
});

// A run that is there to test one kernel names it, and fails here if it was not that kernel that ran.
const expected = process.env.JSONLANE_TEST_KERNEL;

test.runIf(expected)('the kernel that this run is meant for is the best one, and active', () => {
  expect([kernels[0], initial]).toEqual([expected, expected]);
});

const isBareLinuxX64 = process.arch === 'x64' && existsSync('/proc/cpuinfo') && !process.env.JSONLANE_TEST_NODE;

test.runIf(isBareLinuxX64)('a kernel is offered when Linux reports the instructions it needs', () => {
  const flags = /^flags\s*:(.*)$/m.exec(readFileSync('/proc/cpuinfo', 'utf8'))[1].split(' ');
  const needs = { avx512: ['avx512bw', 'avx512_vbmi2'], avx2: ['avx2', 'bmi2'], sse42: ['sse4_2', 'pclmulqdq'] };
  const runnable = Object.keys(needs).filter((name) => needs[name].every((flag) => flags.includes(flag)));
  expect(kernels).toEqual([...runnable, 'fallback']);
});

test("setImplementation selects each kernel, and 'auto' the best", () => {
  for (const name of kernels) {
    setImplementation(name);
    expect(getImplementation()).toBe(name);
  }
  setImplementation('auto');
  expect(getImplementation()).toBe(kernels[0]);
});

test('the implementation option leaves the active kernel as it is', () => {
  setImplementation('auto');
  expect(parse('[1]', { implementation: 'fallback' })).toEqual([1]);
  expect(getImplementation()).toBe(kernels[0]);
});

test.each([...unsupported, 'mmx'])('asking for %s is an error that lists the kernels this CPU can run', (name) => {
  for (const ask of [() => setImplementation(name), () => parse('1', { implementation: name })]) {
    const { message } = thrownBy(ask);
    for (const kernel of kernels) expect(message).toContain(kernel);
  }
  expect(getImplementation()).toBe(initial);
});

describe('JSONLANE_IMPLEMENTATION', () => {
  const startWith = (name) =>
    inChild(
      (require) => {
        try {
          const { getImplementation, parse } = require('jsonlane');
          return { value: parse('[1]'), active: getImplementation() };
        } catch (error) {
          return { message: error.message };
        }
      },
      { env: { JSONLANE_IMPLEMENTATION: name } },
    );

  test.each(kernels)('selects %s at start', (name) => {
    expect(startWith(name)).toEqual({ value: [1], active: name });
  });

  test.each([undefined, '', 'auto'])('leaves the choice to the CPU when it is %j', (name) => {
    expect(startWith(name).active).toBe(kernels[0]);
  });

  test.each([unsupported[0], 'mmx'])('set to %s is an error that lists the kernels this CPU can run', (name) => {
    const { message } = startWith(name);
    for (const word of [name, ...kernels]) expect(message).toContain(word);
  });
});
