// Reads one document's value from the engine, batch by batch.
import { addon, type NativeText } from './addon.js';
import { Assembler } from './assembler.js';
import { type BuildSettings, LayoutTable } from './layouts.js';
import { Outcome, type Reading, Register, registers } from './memory.js';
import { wordValue } from './records.js';
import { FAULT, finishSlots } from './slots.js';

const table = new LayoutTable();

/** Only ever holds an empty one, so that a read that fails leaves nothing behind. */
let idle: Assembler | undefined = new Assembler(table);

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
  const assembler = idle ?? recover();
  idle = undefined;
  table.begin(settings);
  registers[Register.Reading] = reading;
  for (let batch = addon.firstBatch(text); ; batch = addon.nextBatch(text)) {
    const outcome: Outcome = registers[Register.Outcome];
    const places = finishSlots(batch, given);
    if (outcome === Outcome.Fault) {
      assembler.learnLayouts(places);
      idle = new Assembler(table);
      return FAULT;
    }
    assembler.run(places);
    if (outcome === Outcome.More) continue;
    const value = outcome === Outcome.OneValue ? wordValue(registers[Register.Result], places) : assembler.documents();
    idle = assembler;
    return value;
  }
}

/** After an exception, the engine may know layouts that the table does not. */
function recover(): Assembler {
  addon.forgetLayouts();
  table.forget();
  return new Assembler(table);
}
