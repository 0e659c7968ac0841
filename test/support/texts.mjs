// fast-check arbitraries for JSON as it is written, with all the spellings that JSON.stringify never produces.
import fc from 'fast-check';
import { cases, seed } from './random.mjs';

/** Checks a property over a seeded run of cases. */
export function check(count, ...property) {
  fc.assert(fc.property(...property), { seed, numRuns: cases(count) });
}

const joined = (piece, maxLength) => fc.array(piece, { maxLength, size: 'max' }).map((pieces) => pieces.join(''));
const quoted = (body) => body.map((text) => `"${text}"`);
const unitEscape = fc.nat(0xffff).map((unit) => `\\u${unit.toString(16).padStart(4, '0')}`);

const space = fc.constantFrom('', '', '', '', ' ', '\n', '\t', '\r\n', '\r', '\n    ');
const character = fc.oneof(
  fc.constantFrom(...'abc 019{}[]:,/\x7f', 'plain ascii text', 'true'),
  fc.constantFrom('\\"', '\\\\', '\\\\\\\\', '\\\\\\"', '\\/', '\\b', '\\f', '\\n', '\\r', '\\t'),
  fc.constantFrom(...'\x80éÿĀ\u07ff\u0800€\u2028\ud7ff\ue000\ufeff\ufffd\uffff\u{10000}😀\u{10ffff}'),
  fc.constantFrom('\\u0000', '\\u0022', '\\u005C', '\\u00e9', '\\uD83D\\uDE00', '\\ud800', '\\uDFFF'),
  unitEscape,
);
const string = quoted(fc.oneof(joined(character, 4), joined(character, 24)));
const key = fc.oneof(
  quoted(fc.constantFrom('a', 'b', '\\u0061', '', '0', '1', '10', '01', '4294967295', '__proto__', 'toString')),
  quoted(joined(character, 6)),
);
const number = fc.oneof(
  fc.integer().map(String),
  fc.bigInt({ min: -(10n ** 25n), max: 10n ** 25n }).map(String),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.constantFrom('0', '-0', '-0.0', '0e0', '1E+2', '1.50', '1e999', '-1e-999', '1073741824', '-536870913'),
);
const spaced = (piece) => fc.tuple(space, piece, space).map((parts) => parts.join(''));

/** A valid JSON text. */
export const validText = fc.letrec((tie) => {
  const list = (item, open, close) =>
    fc
      .tuple(fc.array(item, { maxLength: 5 }), space)
      .map(([items, blank]) => `${open}${items.join(',') || blank}${close}`);
  const member = fc.tuple(spaced(key), tie('value')).map((parts) => parts.join(':'));
  const container = fc.oneof(list(tie('value'), '[', ']'), list(member, '{', '}'));
  const scalar = fc.oneof(string, number, fc.constantFrom('true', 'false', 'null'));
  return { value: spaced(fc.oneof({ maxDepth: 4, depthSize: 'max' }, scalar, container)) };
}).value;

/** A list of small edits, each `[where, units removed, text put in]`, made of `insertions`. */
export function edits(insertions) {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...insertions));
  return fc.array(edit, { minLength: 1, maxLength: 3 });
}

/** Applies the result of `edits`. */
export function damage(text, list) {
  return list.reduce((damaged, [where, removed, inserted]) => {
    const at = where % (damaged.length + 1);
    return damaged.slice(0, at) + inserted + damaged.slice(at + removed);
  }, text);
}
