// Random queries of RFC 9535, each as its `text` and a `run` that reads the RFC plainly, over JSON.parse's value.
// A node is `{ value, pointer }`. `run` takes the current node and the root.
import fc from 'fast-check';
import { pointerStep } from '../test/support/lazy.mjs';

export const NAMES = ['a', 'b', '0', 'é', '😀', "'", '__proto__', 'length'];
export const SCALARS = [0, 1, -1, 1.5, 2, 1e21, '', 'a', 'ab', 'B', 'é', '\uffff', '😀', true, false, null];

const NOTHING = Symbol('nothing');
const isContainer = (value) => typeof value === 'object' && value !== null;
const isObject = (value) => isContainer(value) && !Array.isArray(value);

const child = ({ value, pointer }, key) => ({ value: value[key], pointer: pointer + pointerStep(key) });
const children = (node) => (isContainer(node.value) ? Object.keys(node.value).map((key) => child(node, key)) : []);
const descendants = (node) => [node, ...children(node).flatMap(descendants)];

function areEqual(a, b) {
  if (!isContainer(a) || !isContainer(b)) return a === b;
  const keys = Object.keys(a);
  if (Array.isArray(a) !== Array.isArray(b) || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => Object.hasOwn(b, key) && areEqual(a[key], b[key]));
}

function isLess(a, b) {
  if (typeof a === 'number' && typeof b === 'number') return a < b;
  return typeof a === 'string' && typeof b === 'string' && Buffer.compare(Buffer.from(a), Buffer.from(b)) < 0;
}

const COMPARISONS = {
  '==': areEqual,
  '!=': (a, b) => !areEqual(a, b),
  '<': isLess,
  '>': (a, b) => isLess(b, a),
  '<=': (a, b) => isLess(a, b) || areEqual(a, b),
  '>=': (a, b) => isLess(b, a) || areEqual(a, b),
};

/** Section 2.3.4.2.2. */
function sliced(items, start, end, step) {
  const { length } = items;
  const normal = (index) => (index >= 0 ? index : length + index);
  const within = (index, least) => Math.min(Math.max(normal(index), least), length + least);
  const taken = [];
  if (step > 0) for (let i = within(start ?? 0, 0); i < within(end ?? length, 0); i += step) taken.push(items[i]);
  if (step >= 0) return taken;
  for (let i = within(start ?? length - 1, -1); within(end ?? -length - 1, -1) < i; i += step) taken.push(items[i]);
  return taken;
}

const space = fc.constantFrom('', '', '', ' ', '\n\t');
const small = fc.integer({ min: -3, max: 3 });
const escaped = (text) => text.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
const quote = fc.constantFrom(
  JSON.stringify,
  (text) => `'${text.replaceAll("'", "\\'")}'`,
  (text) => `"${escaped(text)}"`,
);

const name = fc.tuple(fc.constantFrom(...NAMES), quote).map(([key, write]) => ({
  text: write(key),
  short: /^[^0']/.test(key) ? key : undefined,
  run: (node) => (isObject(node.value) && Object.hasOwn(node.value, key) ? [child(node, key)] : []),
}));
const items = (node) => (Array.isArray(node.value) ? children(node) : []);
const index = small.map((at) => ({ text: `${at}`, run: (node) => [items(node).at(at)].filter(Boolean) }));
const wildcard = fc.constant({ text: '*', short: '*', run: children });
const slice = fc.array(fc.option(small, { freq: 3 }), { minLength: 3, maxLength: 3 }).map(([start, end, step]) => ({
  text: [start, end, step].join(':'),
  run: (node) => sliced(items(node), start, end, step ?? 1),
}));

function segmentOf(selectors, descends, isShort, blank) {
  const short = isShort && selectors.length === 1 && selectors[0].short;
  const listed = `[${selectors.map(({ text }) => text).join(`${blank},${blank}`)}]`;
  return {
    text: blank + (descends ? `..${short || listed}` : short ? `.${short}` : listed),
    run: (node, root) =>
      (descends ? descendants(node) : [node]).flatMap((each) => selectors.flatMap(({ run }) => run(each, root))),
  };
}

const queryOf = (start, segment, maxLength) =>
  fc.tuple(start, fc.array(segment, { maxLength })).map(([sign, segments]) => ({
    text: sign + segments.map(({ text }) => text).join(''),
    run: (node, root) =>
      segments.reduce((nodes, { run }) => nodes.flatMap((each) => run(each, root)), [sign === '@' ? node : root]),
  }));

const start = fc.constantFrom('@', '@', '@', '$');
const step = fc
  .tuple(fc.oneof(name, index), fc.boolean())
  .map(([one, isShort]) => segmentOf([one], false, isShort, ''));

/** `text` with the operand's in place of `%`, and `finish` of what the operand gives. */
const around = (text, finish) => (operand) => ({
  text: text.replace('%', () => operand.text),
  run: (node, root) => finish(operand.run(node, root)),
});

const onlyValue = (nodes) => (nodes.length === 1 ? nodes[0].value : NOTHING);
const lengthOf = (value) =>
  typeof value === 'string' ? [...value].length : isContainer(value) ? Object.keys(value).length : NOTHING;

const literal = fc
  .tuple(fc.constantFrom(...SCALARS), quote)
  .map(([value, write]) => ({ text: typeof value === 'string' ? write(value) : `${value}`, run: () => value }));
const singular = queryOf(start, step, 2).map(around('%', onlyValue));

const joined = (sign, combine) => (parts) => ({
  text: parts.map(({ text }) => text).join(sign),
  run: (node, root) => parts[combine](({ run }) => run(node, root)),
});

function conditionOf(segment) {
  const query = queryOf(start, segment, 2);
  const operand = fc.oneof(
    literal,
    singular,
    singular,
    singular.map(around('length(%)', lengthOf)),
    query.map(around('count(%)', (nodes) => nodes.length)),
    query.map(around('value(%)', onlyValue)),
  );
  const comparison = fc.tuple(operand, fc.constantFrom(...Object.keys(COMPARISONS)), operand, space);
  const pattern = fc.tuple(singular, fc.boolean(), fc.constantFrom('a.?', '[^a]', '\\p{Lu}|é', '.', '(a|b)*', ''));
  const basic = fc.oneof(
    query.map(around('%', (nodes) => nodes.length > 0)),
    query.map(around('!%', (nodes) => nodes.length === 0)),
    comparison.map(([left, sign, right, blank]) => ({
      text: [left.text, sign, right.text].join(blank),
      run: (node, root) => COMPARISONS[sign](left.run(node, root), right.run(node, root)),
    })),
    pattern.map(([subject, isWhole, source]) => {
      const expression = new RegExp(isWhole ? `^(?:${source})$` : source, 'u');
      const text = `${isWhole ? 'match' : 'search'}(%, ${JSON.stringify(source)})`;
      return around(text, (value) => typeof value === 'string' && expression.test(value))(subject);
    }),
  );
  const several = (part) => fc.oneof(fc.tuple(part), fc.array(part, { minLength: 1, maxLength: 3 }));
  const logical = (part) => several(several(part).map(joined('&&', 'every'))).map(joined(' || ', 'some'));
  const grouped = fc.oneof(logical(basic).map(around('(%)', Boolean)), logical(basic).map(around('!(%)', (is) => !is)));
  return logical(fc.oneof({ arbitrary: basic, weight: 6 }, { arbitrary: grouped, weight: 1 }));
}

/** With filters nested this deep. */
function segmentWith(depth) {
  const filterOf = (condition) => ({
    text: `?${condition.text}`,
    run: (node, root) => children(node).filter((each) => condition.run(each, root)),
  });
  const filters = depth > 0 ? [conditionOf(segmentWith(depth - 1)).map(filterOf)] : [];
  const selector = fc.oneof(name, index, wildcard, slice, ...filters, ...(depth === 2 ? filters : []));
  const selectors = fc.oneof(fc.tuple(selector), fc.array(selector, { minLength: 1, maxLength: 2 }));
  const descends = fc.constantFrom(false, false, true);
  return fc.tuple(selectors, descends, fc.boolean(), space).map((parts) => segmentOf(...parts));
}

export const anyQuery = queryOf(fc.constant('$'), segmentWith(2), 3);
