// Any pointer on any document gives what RFC 6901 gives on JSON.parse's value, or INVALID_POINTER if the RFC has no
// such pointer.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parse, parseLazy } from 'jsonlane';
import { fieldsOf, thrownBy } from '../test/support/faults.mjs';
import { assertReads, pointerStep } from '../test/support/lazy.mjs';
import { assertSame } from '../test/support/same.mjs';
import { damage, edits, validText } from '../test/support/texts.mjs';

const WELL_FORMED = /^(?:\/(?:[^/~]|~[01])*)*$/;

const key = fc.oneof(
  fc.constantFrom('a', '\\u0061', '', '~', '~0', '~1', '/', '\\/', 'a/b', '-', '00', '\\u0031', '4294967294', 'length'),
  fc.constantFrom('__proto__', 'constructor', 'prototype', '😀', '\\ud83d\\ude00', '\\ud83d', '한', '\\ud55c', '\\"'),
  fc.nat(60).map(String),
  fc.nat(60).map((number) => `k${number}`),
);

// Containers of more than 48 children are searched in another way.
const member = fc.tuple(key, fc.constantFrom('1', '"b"', '[2,3]', '{"prototype":4}', '{"a":5,"a":6}'));
const members = fc.array(member, { maxLength: 150, size: 'max' });
const document = fc.oneof(
  validText,
  members.map((list) => `{${list.map(([name, value]) => `"${name}":${value}`)}}`),
  members.map((list) => `[${list.map(([, value]) => value)}]`),
);

const policy = fc.constantFrom(undefined, undefined, { duplicateKeys: 'first' }, { protoKeys: 'remove' });
const walk = fc.tuple(fc.array(fc.nat(), { maxLength: 4 }), fc.option(edits([...'/~01-a#$\0', '\ud83d']), { freq: 2 }));

const isContainer = (value) => typeof value === 'object' && value !== null;

function pointerInto(value, turns) {
  const keys = isContainer(value) ? Object.keys(value) : [];
  if (turns.length === 0 || keys.length === 0) return '';
  const name = keys[turns[0] % keys.length];
  return pointerStep(name) + pointerInto(value[name], turns.slice(1));
}

function evaluate(root, pointer) {
  let value = root;
  for (const token of pointer.split('/').slice(1)) {
    const name = token.replace(/~[01]/g, (pair) => (pair === '~0' ? '~' : '/'));
    if (!isContainer(value) || !Object.prototype.propertyIsEnumerable.call(value, name)) return undefined;
    value = value[name];
  }
  return value;
}

const walks = fc.array(walk, { minLength: 12, maxLength: 20 });

export const property = fc.property(document, policy, walks, (text, options, list) => {
  const value = options ? parse(text, options) : JSON.parse(text);
  const root = parseLazy(text, options);
  for (const [turns, changes] of list) {
    const pointer = damage(pointerInto(value, turns), changes ?? []);
    if (WELL_FORMED.test(pointer)) {
      const expected = evaluate(value, pointer);
      assertSame(root.get(pointer), expected, () => pointer);
      assert.equal(root.at(pointer)?.pointer, expected === undefined ? undefined : pointer);
    } else {
      const { code, offset } = fieldsOf(thrownBy(() => root.at(pointer)));
      assert.deepEqual([code, offset], ['INVALID_POINTER', pointer[0] === '/' ? pointer.search(/~(?![01])/) : 0]);
    }
  }
  if (isContainer(value)) assert.deepEqual(root.keys(), Object.keys(value));
  if (text.length < 200) assertReads(root, value, (raw) => (options ? parse(raw, options) : JSON.parse(raw)));
});
