// Any schema gives what a plain reading of it gives on JSON.parse's value, or the same first mismatch: on every kernel,
// wherever a window ends, and through every entry point. Damaged text is never let through.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { isValid, parse, parseLazy, parseMany, validate } from 'jsonlane';
import { WINDOW } from '../test/support/edges.mjs';
import { faultOf, fieldsOf } from '../test/support/faults.mjs';
import { kernels } from '../test/support/kernels.mjs';
import { createRandom, times } from '../test/support/random.mjs';
import { firstFault } from '../test/support/reference.mjs';
import { assertSame } from '../test/support/same.mjs';
import { anyModel, Mismatch, project, sample, schemaOf } from '../test/support/schemas.mjs';
import { damage, edits } from '../test/support/texts.mjs';

const ENTRY_POINTS = [
  parse,
  (text, options) => parse(Buffer.from(text), options),
  (text, { schema, implementation }) => parseLazy(text, { implementation }).value({ schema }),
  (text, options) => [...parseMany(text, options)][0],
];

function outcomeOf(action) {
  try {
    return { value: action() };
  } catch (error) {
    const { code, pointer } = error instanceof Mismatch ? { code: 'SCHEMA_MISMATCH', ...error } : fieldsOf(error);
    return { code, pointer };
  }
}

// A shape gets generated code once it has been built a few dozen times.
const copies = fc.constantFrom(1, 1, 1, 2, 50);
const spaces = fc.oneof(fc.nat(64), fc.integer({ min: WINDOW - 100, max: WINDOW }));
const slips = edits([...'"\\,:[]{}-.e0 ', 'null', '"a":1,']);

export const property = fc.property(anyModel, fc.nat(), copies, spaces, slips, (item, seed, count, lead, changes) => {
  const random = createRandom(seed);
  const rarity = random.pick([3, 20, 1e6]) * count;
  const values = times(count, () => sample(item, random, () => random.between(0, rarity) === 0));
  const [model, json] = count === 1 ? [item, JSON.stringify(values[0])] : [[item], JSON.stringify(values)];
  const schema = schemaOf(model);
  const text = ' '.repeat(lead) + json;
  const expected = outcomeOf(() => project(model, JSON.parse(json)));
  for (const implementation of kernels) {
    const entryPoint = random.pick(ENTRY_POINTS);
    const found = outcomeOf(() => entryPoint(text, { schema, implementation }));
    assertSame(found, expected, () => `${entryPoint} on ${implementation}`);
    assert.equal(isValid(text, { schema, implementation }), 'value' in expected);
  }

  const damaged = ' '.repeat(lead) + damage(json, changes);
  if (firstFault(damaged)) assert.deepEqual(faultOf(damaged, { schema }, validate), faultOf(damaged, { schema }));
  else assert.equal(isValid(damaged, { schema }), 'value' in outcomeOf(() => parse(damaged, { schema })));
});
