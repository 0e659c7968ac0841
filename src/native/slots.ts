// Finishes a batch's array of ready values. See native/binding/slots.h.
import type { NativeSlots } from './addon.js';
import * as arrays from './arrays.js';
import * as memory from './memory.js';
import { Note, Register } from './memory.js';

const { notes, registers } = memory;
const { blankValues } = arrays;

const NARROW_BLOCK = 3;
const WIDE_BLOCK = 4;

/** Stands for a document that has a fault. */
export const FAULT: unique symbol = Symbol('fault');

/** `given` yields the value of each number, in the order of the text, when the engine leaves them to JS. */
export function finishSlots(native: NativeSlots, given: Iterator<unknown> | undefined): unknown[] {
  const isArray = typeof native === 'object';
  const slots = isArray ? native : blankValues(registers[Register.SlotCount]);
  const narrow = ((isArray ? native[NARROW_BLOCK] : native) ?? '') as string;
  const wide = slots[WIDE_BLOCK] as string;
  slots[0] = null;
  slots[1] = false;
  slots[2] = true;
  slots[NARROW_BLOCK] = FAULT;

  const count = registers[Register.NoteCount];
  for (let i = 0, narrowAt = 0, wideAt = 0; i < count; i++) {
    const note = notes[i];
    const slot = note >> 6;
    const kind = (note >> 4) & 3;
    if (kind === Note.NarrowSlice) {
      const from = narrowAt;
      narrowAt += note & 15;
      slots[slot] = narrow.slice(from, narrowAt);
    } else if (kind === Note.WideSlice) {
      const from = wideAt;
      wideAt += note & 15;
      slots[slot] = wide.slice(from, wideAt);
    } else {
      slots[slot] = kind === Note.MakeBigInt ? BigInt(slots[slot] as string) : given?.next().value;
    }
  }
  return slots;
}
