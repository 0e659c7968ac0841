// Makes a batch's array of ready values, with its literals and strings in their places. See native/binding/slots.h.
import type { NativeSlots } from './addon.js';
import { blankValues } from './arrays.js';
import { notes, Register, registers, SlotKind } from './memory.js';

/** Stands for a document that has a fault. */
export const FAULT: unique symbol = Symbol('fault');

/** The ready values of a batch, by their places. */
export type Places = unknown[];

function blankPlaces(count: number): Places {
  // A literal is allocated in line, which a small document notices.
  if (count <= 16) return [null, false, true, FAULT, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  const places = blankValues(count);
  places[0] = null;
  places[1] = false;
  places[2] = true;
  places[3] = FAULT;
  return places;
}

function placeSlices(places: Places, block: string, first: number, last: number): void {
  for (let at = first, from = 0; at < last; at++) {
    const note = notes[at];
    const to = from + (note & 15);
    places[note >> 4] = block.substring(from, to);
    from = to;
  }
}

/** `given` yields the value of each number, in the order of the text, when the engine leaves them to JS. */
export function finishSlots(native: NativeSlots, given: Iterator<unknown> | undefined): Places {
  const places = blankPlaces(registers[Register.PlaceCount]);
  if (native === undefined) return places;
  const strings = typeof native === 'string' ? [native] : native;
  const narrowCount = registers[Register.NarrowCount];
  const madeCount = registers[Register.MadeCount];
  const wideCount = registers[Register.WideCount];
  if (narrowCount > 0) placeSlices(places, strings[madeCount], 0, narrowCount);
  for (let i = 0; i < madeCount; i++) {
    const note = notes[narrowCount + i];
    const kind = note & 15;
    places[note >> 4] =
      kind < SlotKind.BigInt ? strings[i] : kind === SlotKind.BigInt ? BigInt(strings[i]) : given?.next().value;
  }
  const firstWide = narrowCount + madeCount;
  if (wideCount > 0) placeSlices(places, strings[strings.length - 1], firstWide, firstWide + wideCount);
  return places;
}
