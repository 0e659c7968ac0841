import assert from 'node:assert/strict';
import { inspect } from 'node:util';

/** A short form of any value or input, for a failure's message. */
export function show(value) {
  const text = Buffer.isBuffer(value) ? value.toString('latin1') : value;
  const brief =
    typeof text === 'string' ? text.replace(/(.)\1{31,}/gs, (run, one) => `<${run.length} × ${one}>`) : text;
  return inspect(brief, { depth: 1, maxArrayLength: 12, maxStringLength: 400, breakLength: Infinity });
}

function differ(pair, actual, expected, label) {
  const steps = [];
  for (let at = pair; at.parent && steps.length < 20; at = at.parent) steps.unshift(`/${at.key}`);
  assert.fail(`${label()}: at '${steps.join('')}' got ${show(actual)}, expected ${show(expected)}`);
}

const isContainer = (value) => typeof value === 'object' && value !== null;

/** Deep equality that also sees key order, `-0` and prototypes, at any depth. `label` runs only on failure. */
export function assertSame(actual, expected, label = () => 'values differ') {
  const pending = [{ actual, expected }];
  const compare = (parent, key) => {
    const ours = parent.actual[key];
    const theirs = parent.expected[key];
    if (!Object.is(ours, theirs)) pending.push({ actual: ours, expected: theirs, parent, key });
  };
  while (pending.length > 0) {
    const pair = pending.pop();
    const { actual: ours, expected: theirs } = pair;
    if (!isContainer(ours) || !isContainer(theirs)) {
      if (!Object.is(ours, theirs)) differ(pair, ours, theirs, label);
    } else if (Object.getPrototypeOf(ours) !== Object.getPrototypeOf(theirs)) {
      differ(pair, ['prototype', Object.getPrototypeOf(ours)], ['prototype', Object.getPrototypeOf(theirs)], label);
    } else if (Array.isArray(theirs)) {
      if (ours.length !== theirs.length) differ(pair, { length: ours.length }, { length: theirs.length }, label);
      for (let index = 0; index < theirs.length; index++) compare(pair, index);
    } else {
      const ourKeys = Reflect.ownKeys(ours);
      const theirKeys = Reflect.ownKeys(theirs);
      for (let index = 0; index < Math.max(ourKeys.length, theirKeys.length); index++) {
        const key = theirKeys[index];
        if (ourKeys[index] !== key) differ(pair, { index, key: ourKeys[index] }, { index, key }, label);
        compare(pair, key);
      }
    }
  }
}
