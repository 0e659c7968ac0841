import { printable } from './printable.js';

const COLUMNS_BEFORE = 48;
const COLUMNS_AFTER = 30;

// Near enough to what terminals do: East Asian scripts and emoji take two columns, and combining marks none.
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\u{1f300}-\u{1faff}\u{20000}-\u{3fffd}]/u;
const COMBINING = /\p{Mn}/u;

/** The columns that a character takes on a screen. */
export function columnsOf(character: string): number {
  return character < '\u0300' ? 1 : WIDE.test(character) ? 2 : COMBINING.test(character) ? 0 : 1;
}

/** As many of the characters as fit in `columns`, then an ellipsis if some did not. */
function clip(characters: string[], columns: number): { shown: string[]; width: number } {
  let width = 0;
  const shown = characters.map((character) => {
    if (width >= columns) return '';
    const safe = character === '\t' ? ' ' : printable(character);
    width += safe === character ? columnsOf(safe) : safe.length;
    return safe;
  });
  return shown.at(-1) === '' ? { shown: [...shown, '…'], width: width + 1 } : { shown, width };
}

/** The line of a fault, cut to about 80 columns, over a line with a caret. Takes the UTF-8 on each side of it. */
export function excerpt(before: Buffer, after: Buffer): string {
  const start = before.toString('utf8', Math.max(before.lastIndexOf(0x0a), before.lastIndexOf(0x0d)) + 1);
  const left = clip([...start].reverse(), COLUMNS_BEFORE);
  const right = clip([...after.toString().split(/[\r\n]/, 1)[0]], COLUMNS_AFTER);
  return `${left.shown.reverse().join('')}${right.shown.join('')}\n${' '.repeat(left.width)}^`;
}
