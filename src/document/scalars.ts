// Reads single strings and numbers of a text that is known to be valid. For many at once, the engine is quicker.
import { decodeText } from '../native/nodes.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Past the closing quote of the string whose opening quote is at `start`. */
export function stringEnd(bytes: Buffer, start: number): number {
  let at = start + 1;
  for (const near = Math.min(start + 48, bytes.length); at < near; at++) {
    if (bytes[at] === QUOTE) return at + 1;
    if (bytes[at] === BACKSLASH) at++;
  }
  // Buffer's own search is quick, but takes no offset past 2 GiB.
  const rest = bytes.subarray(at, at + 2 ** 31 - 1);
  for (let quote = rest.indexOf(QUOTE); quote >= 0; quote = rest.indexOf(QUOTE, quote + 1)) {
    let run = quote;
    while (run > 0 && rest[run - 1] === BACKSLASH) run--;
    if ((quote - run) % 2 === 0) return at + quote + 1;
  }
  for (; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
  return at + 1;
}

/** Past the number or literal at `start`. */
export function bareEnd(bytes: Buffer, start: number): number {
  let at = start + 1;
  for (; at < bytes.length; at++) {
    const byte = bytes[at];
    const isLetter = (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
    if (!isLetter && !(byte >= 0x30 && byte <= 0x39) && byte !== 0x2e && byte !== 0x2d && byte !== 0x2b) break;
  }
  return at;
}

export function stringAt(bytes: Buffer, start: number): string {
  // Below 13 characters, V8 copies when it joins strings, and this beats a call to the engine.
  let text = '';
  for (let at = start + 1; at < start + 14; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) return text;
    if (byte === BACKSLASH || byte >= 0x80 || at === start + 13) break;
    text += String.fromCharCode(byte);
  }
  return decodeText(bytes, start + 1, stringEnd(bytes, start) - 1, true);
}

export function numberAt(bytes: Buffer, start: number): number {
  const first = bytes[start] === 0x2d ? start + 1 : start;
  const end = bareEnd(bytes, start);
  if (end - first <= 15) {
    // Up to 15 digits and a power of ten are exact, so one division rounds correctly.
    let digits = 0;
    let divisor = 1;
    let at = first;
    for (let hasPoint = false; at < end; at++) {
      const digit = bytes[at] - 0x30;
      if (digit === -2) {
        hasPoint = true;
        continue;
      }
      if (digit < 0 || digit > 9) break;
      digits = digits * 10 + digit;
      if (hasPoint) divisor *= 10;
    }
    if (at === end) return first === start ? digits / divisor : -digits / divisor;
  }
  return Number(decodeText(bytes, start, end, false));
}
