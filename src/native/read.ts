// Reads one document's value from the engine, batch by batch.

import type { NativeSlots, NativeText } from './addon.js';
import * as native from './addon.js';
import { Assembler } from './assembler.js';
import { type BuildSettings, LayoutTable } from './layouts.js';
import * as memory from './memory.js';
import { Flag, Outcome, Reading, Register } from './memory.js';
import { wordValue } from './records.js';
import { FAULT, finishSlots } from './slots.js';

const { addon } = native;
const { registers } = memory;

const table = new LayoutTable();

/** True while the engine may know layouts that the table does not, which is where an exception can leave them. */
let isOutOfStep = false;

/**
 * The value of the text that `prepare` set up, or FAULT. For ranges and for `Reading.NumberTexts`, a list.
 * No user code runs in here, so there is never more than one of these under way.
 */
export function readValue(
  text: NativeText,
  reading: Reading,
  settings: BuildSettings,
  given?: Iterator<unknown>,
): unknown {
  if (isOutOfStep) {
    addon.forgetLayouts();
    table.forget();
  }
  isOutOfStep = true;
  table.begin(settings);
  registers[Register.Reading] = reading;
  const slots = addon.firstBatch(text);
  const value =
    registers[Register.Outcome] === Outcome.OneValue && registers[Register.CommandWords] === 0
      ? wordValue(registers[Register.Result], finishSlots(slots, given), table.builders)
      : readBatches(text, slots, given);
  isOutOfStep = false;
  return value;
}

function readBatches(text: NativeText, first: NativeSlots, given: Iterator<unknown> | undefined): unknown {
  const assembler = new Assembler(table);
  for (let batch = first; ; batch = addon.nextBatch(text)) {
    const outcome: Outcome = registers[Register.Outcome];
    const slots = finishSlots(batch, given);
    assembler.run(slots, outcome !== Outcome.Fault);
    if (outcome === Outcome.Fault) return FAULT;
    if (outcome === Outcome.OneValue) return wordValue(registers[Register.Result], slots, table.builders);
    if (outcome === Outcome.LastBatch) {
      const isList = registers[Register.Reading] === Reading.NumberTexts || registers[Register.Flags] & Flag.InRanges;
      return isList ? assembler.documents() : assembler.documents()[0];
    }
  }
}
