// The inputs that the libFuzzer targets start from, and the words that they splice in. See native/trial.h.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createRandom, times } from '../test/support/random.mjs';

const CHOICE_BYTES = 24;

/** Values of the first choice: as it is, moved in a block, made longer, moved onto a window's edge, and two long ones. */
const STRETCHES = [0, 0, 0, 0, 150, 180, 200, 240, 250];
const LONGEST_STRETCH = 255;

/** Each is a start, a part that stays valid when it is repeated, and an end. */
const TEXTS = [
  ['[', '{"a":1,"b":"x","c":[true,null],"d":-1.5e3},', '{}]'],
  ['{', '"k#":{"a#":#,"b":[]},', '"a":{"a":[1,2],"b":"é"}}'],
  ['{"a":[', '0.1234567890123456789,-12345678901234567890,1e-320,', '0],"b":false}'],
  ['{"b":1,"a":"', 'plain é€😀 \\n\\"\\\\ \\u00e9\\ud83d\\ude00', '"}'],
  ['{"', 'key\\u0041é', '":"\\udc00","__proto__":{"constructor":{"prototype":1}}}'],
  ['[-1', '234567890', '.5E+10, 9007199254740993]'],
  ['{"a":', '[{"a":', '1}]}'],
  ['{', '"#":"value # of some length",', '"4294967294":0,"a":0,"a":1}'],
  ['1\n', '{"a":[1,{"b":2}],"b":"#"}\r\n', '{"a":\n"cut'],
  ['{"a":1}\n', '[\n', '2\n'],
  ['\x1e"a"', ' {"a": [\n  1,\n  2\n]},', 'null true'],
  ['{', '"a.#.b\\\\.c":"$1,234.5#",', '"a.0":"2024-02-29T23:59:59.5+01:00","B":["50bps","1.234,5","n/a",""]}'],
  ['', '\x7f\x80\u07ff\u0800\ud7ff\ue000\uffff\u{10000}\u{10ffff}', 'ÿ'],
];

const WORDS = [
  ...['true', 'false', 'null', '"a":', '"b":', '"c":', '"d":', '"#":', '{}', '[]', '""', '},{', '],[', '\r\n', '\x1e'],
  ...['\\u0061', '\\ud800', '\\udc00', '\\\\', '\\"', '"__proto__":', '"constructor":', '"prototype":'],
  ...['-0', 'e308', 'e-324', '00000000', '99999999', '536870912', '9007199254740992', '18446744073709551616'],
  ...['\xc2\x80', '\xe0\xa0\x80', '\xed\x9f\xbf', '\xed\xa0\x80', '\xf0\x90\x80\x80', '\xf4\x8f\xbf\xbf', '\xf4\x90'],
];

/** Fills a folder with inputs. */
export function writeSeeds(folder) {
  const { between } = createRandom();
  mkdirSync(folder, { recursive: true });
  for (const [index, parts] of TEXTS.entries()) {
    const [start, part] = parts.map((text) => Buffer.byteLength(text));
    for (const [turn, stretch] of [...STRETCHES, ...STRETCHES, LONGEST_STRETCH].entries()) {
      const choices = Buffer.from(times(CHOICE_BYTES, () => between(0, 255)));
      choices.set([stretch, start, part - 1]);
      if (turn % 3 === 0) choices[5] = 0; // the default options
      writeFileSync(join(folder, `${index}-${turn}`), Buffer.concat([choices, Buffer.from(parts.join(''))]));
    }
  }
}

/** Writes a file for libFuzzer's `-dict`. */
export function writeDictionary(path) {
  const escaped = (word) => Buffer.from(word, 'latin1').toString('hex').replace(/../g, '\\x$&');
  writeFileSync(path, WORDS.map((word) => `"${escaped(word)}"\n`).join(''));
}
