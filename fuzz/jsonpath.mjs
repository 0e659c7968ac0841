// Any query selects what a plain reading of RFC 9535 does. A damaged one is still a query, or else INVALID_PATH.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseLazy } from 'jsonlane';
import { fieldsOf } from '../test/support/faults.mjs';
import { assertSame } from '../test/support/same.mjs';
import { damage, edits } from '../test/support/texts.mjs';
import { anyQuery, NAMES, SCALARS } from './jsonpath-model.mjs';

// As text, so that keys can come twice.
const spelled = (values) => fc.constantFrom(...values.map((value) => JSON.stringify(value)));
const scalar = fc.oneof(spelled(SCALARS), fc.constantFrom('1.0', '-0', '15e-1', '"\\u0061"', '"\\ud83d\\ude00"'));
const key = fc.oneof(spelled(NAMES), fc.constantFrom('"a"', '"\\u0062"'));

function containerOf(inner) {
  const member = fc.tuple(key, inner).map((parts) => parts.join(':'));
  return fc.oneof(
    fc.array(inner, { maxLength: 4 }).map((items) => `[${items}]`),
    fc.array(member, { maxLength: 4 }).map((members) => `{${members}}`),
  );
}

const document = containerOf(fc.oneof(scalar, containerOf(fc.oneof(scalar, containerOf(scalar)))));
const documents = fc.array(document, { minLength: 4, maxLength: 4 });
const slips = edits([...'$@.*[](),:?!&|=<\'"\\ -01e{\0', '\ud83d', '\\u', 'length(', '9007199254740992']);

export const property = fc.property(anyQuery, documents, slips, (query, texts, changes) => {
  for (const text of texts) {
    const root = { value: JSON.parse(text), pointer: '' };
    const expected = query.run(root, root);
    const lazy = parseLazy(text);
    const found = lazy.queryNodes(query.text);
    const pointersOf = (nodes) => nodes.map(({ pointer }) => pointer);
    assert.deepEqual(pointersOf(found), pointersOf(expected));
    const values = expected.map(({ value }) => value);
    assertSame(lazy.query(query.text), values);
    for (const node of found.slice(0, 2)) assert.deepEqual(pointersOf(lazy.queryNodes(node.path)), [node.pointer]);
  }

  const damaged = damage(query.text, changes);
  try {
    parseLazy(texts[0]).query(damaged);
  } catch (error) {
    const { code, offset } = fieldsOf(error);
    assert.equal(code, 'INVALID_PATH');
    assert.ok(offset >= 0 && offset <= damaged.length, `the fault is at ${offset}`);
  }
});
