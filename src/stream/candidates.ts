// The values of a pass's good records, as far as they can be had in bulk.
import { Tape } from '../document/tape.js';
import { JsonError } from '../errors/json-error.js';
import { type Text, wholeText } from '../input/text.js';
import { FAULT } from '../native/slots.js';
import { type Entries, EntryKind, type Harvest } from '../native/splitter.js';
import { buildRanges } from '../parse/build.js';
import type { Filter } from '../path/query.js';
import type { StreamSettings } from './settings.js';

/** In place of a value: `where` turns the record away. */
export const EXCLUDED: unique symbol = Symbol('excluded');

/** In place of a value: the record has to be built by itself, which also gives its error if it has one. */
export const UNBUILT: typeof FAULT = FAULT;

/** In place of a value: the filter could not be run on the record. */
export class FilterFailure {
  constructor(readonly error: JsonError) {}
}

export function textOf(bytes: Buffer, isTrusted: boolean): Text {
  return { ...wholeText(bytes, 0), isString: isTrusted };
}

export function passes(where: Filter, tape: Tape, node: number): unknown {
  try {
    return where(tape, node) ? UNBUILT : EXCLUDED;
  } catch (error) {
    if (error instanceof JsonError) return new FilterFailure(error);
    throw error;
  }
}

/** For each good record in order: its value if it passes the filter, or one of the stand-ins above. */
export function filtered(
  harvest: Harvest,
  entries: Entries,
  where: Filter,
  settings: StreamSettings,
  isTrusted: boolean,
): unknown[] {
  const tape = new Tape(harvest.text, harvest.nodes(), settings);
  const outcomes: unknown[] = [];
  const bounds: number[] = [];
  for (let entry = 0; entry < harvest.entryCount; entry++) {
    if (entries.kind(entry) !== EntryKind.Good) continue;
    const outcome = passes(where, tape, entries.node(entry));
    if (outcome === UNBUILT) bounds.push(entries.start(entry), entries.end(entry));
    outcomes.push(outcome);
  }
  if (bounds.length === 0 || settings.isLazy || settings.reviver || settings.parseNumber) return outcomes;
  try {
    const values = buildRanges(textOf(harvest.text, isTrusted), Uint32Array.from(bounds), settings);
    for (let at = 0, next = 0; next < values.length; at++) if (outcomes[at] === UNBUILT) outcomes[at] = values[next++];
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
  }
  return outcomes;
}
