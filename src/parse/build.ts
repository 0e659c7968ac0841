import { errorOfLastCall } from '../errors/from-fault.js';
import type { Text } from '../input/text.js';
import { prepare, release } from '../native/call.js';
import { Reading } from '../native/memory.js';
import { FAULT, readValue } from '../native/read.js';
import { mayFit } from './heap.js';
import { revive } from './revive.js';
import type { Settings } from './settings.js';

function read(text: Text, settings: Readonly<Settings>, reading: Reading, given?: Iterator<unknown>): unknown {
  const { data } = text;
  try {
    const argument = prepare(data, text.start, settings);
    const value = mayFit(argument, data.length) ? readValue(argument, reading, settings, given) : FAULT;
    if (value === FAULT) throw errorOfLastCall(text, argument, settings.maxDepth);
    return value;
  } finally {
    release(data);
  }
}

// The user's functions run between passes and never inside one, so they may parse too.
function buildWithCallbacks(text: Text, settings: Readonly<Settings>): unknown {
  const { parseNumber, reviver } = settings;
  const sources = reviver && read(text, settings, Reading.Sources);
  let value: unknown;
  if (parseNumber) {
    const copy = typeof text.data === 'string' ? text : { ...text, data: new Uint8Array(text.data) };
    const numbers = (read(copy, settings, Reading.NumberTexts) as string[]).map((number) => parseNumber(number));
    value = read(copy, settings, Reading.GivenNumbers, numbers.values());
  } else {
    value = read(text, settings, Reading.Values);
  }
  return reviver ? revive(value, sources, reviver) : value;
}

/** The value of a text under the settings. Throws a JsonError for its first fault. */
export function build(text: Text, settings: Readonly<Settings>): unknown {
  if (settings.reviver || settings.parseNumber) return buildWithCallbacks(text, settings);
  return read(text, settings, Reading.Values);
}
