import { openDocument } from '../document/document.js';
import { step, Token } from '../document/pointer.js';
import { NONE } from '../document/tape.js';
import { errorOfLastCall, placeOf } from '../errors/from-fault.js';
import type { Text } from '../input/text.js';
import { allowReadAhead, prepare, prepareRanges, release, sizeOf } from '../native/call.js';
import { Reading } from '../native/memory.js';
import { readValue } from '../native/read.js';
import { FAULT } from '../native/slots.js';
import { checkStandard, type Locate } from '../schema/standard.js';
import { mayFit } from './heap.js';
import { revive } from './revive.js';
import type { Settings } from './settings.js';

function read(text: Text, settings: Readonly<Settings>, reading: Reading, given?: Iterator<unknown>): unknown {
  const size = sizeOf(text);
  try {
    const argument = prepare(text, settings);
    if (reading === Reading.Values) allowReadAhead(size);
    // The first reading weighs what all of them build.
    const isLater = settings.reviver ? reading !== Reading.Sources : reading === Reading.GivenNumbers;
    const value = isLater || mayFit(argument, size, settings) ? readValue(argument, reading, settings, given) : FAULT;
    if (value === FAULT) throw errorOfLastCall(text, argument, settings);
    return value;
  } finally {
    release(size);
  }
}

/** The value before any Standard Schema. The user's functions run between passes, never inside one, so they may parse. */
export function buildUnchecked(text: Text, settings: Readonly<Settings>): unknown {
  const { parseNumber, reviver } = settings;
  const sources = reviver && read(text, settings, Reading.Sources);
  let value: unknown;
  if (parseNumber) {
    // The caller's own bytes could change between the passes.
    const steady = typeof text.data === 'string' || text.end >= 0 ? text : { ...text, data: new Uint8Array(text.data) };
    const numbers = (read(steady, settings, Reading.NumberTexts) as string[]).map((number) => parseNumber(number));
    value = read(steady, settings, Reading.GivenNumbers, numbers.values());
  } else {
    value = read(text, settings, Reading.Values);
  }
  return reviver ? revive(value, sources, reviver) : value;
}

/** For the findings of a Standard Schema about a valid text. */
export function locator(text: Text, settings: Readonly<Settings>): Locate {
  return (keys) => {
    const { data, start, end } = text;
    const alone = end < 0 ? text : { ...text, data: (data as Uint8Array).subarray(start, end), start: 0, end: -1 };
    const document = openDocument(alone, settings);
    let node = 0;
    for (const key of keys) {
      const child = step(document, node, new Token(key));
      if (child === NONE) break;
      node = child;
    }
    return placeOf(text, document.start(node) + (end < 0 ? 0 : start));
  };
}

/** The value of a text under the settings. Throws a JsonError for its first fault. */
export function build(text: Text, settings: Readonly<Settings>): unknown {
  if (!settings.callsUser) return read(text, settings, Reading.Values);
  const value = buildUnchecked(text, settings);
  return settings.standard ? checkStandard(settings.standard, value, locator(text, settings)) : value;
}

/**
 * The values of many ranges of a valid text (start, end, start, end…), without the user's functions. One that breaks a
 * rule or the schema is FAULT.
 */
export function buildRanges(text: Text, bounds: Uint32Array, settings: Readonly<Settings>): unknown[] {
  let size = 0;
  for (let i = 0; i < bounds.length; i += 2) size += bounds[i + 1] - bounds[i] + 1;
  try {
    const argument = prepare(text, settings);
    prepareRanges(bounds);
    if (!mayFit(argument, size, settings)) throw errorOfLastCall(text, argument, settings);
    return readValue(argument, Reading.Values, settings) as unknown[];
  } finally {
    release(size);
  }
}
