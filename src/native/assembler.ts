// Carries out a batch's commands: learns layouts, and puts together the containers that span batches.
import { Parts } from './arrays.js';
import type { LayoutTable } from './layouts.js';
import { Command, commands, Register, registers } from './memory.js';
import { wordValue } from './records.js';

class Open extends Parts {
  constructor(
    readonly outer: Open | undefined,
    /** Of an object: the keys of its first items. */
    readonly keys: readonly string[] | undefined,
  ) {
    super();
  }
}

export class Assembler {
  private readonly root = new Open(undefined, undefined);
  private open = this.root;

  constructor(private readonly table: LayoutTable) {}

  /** Without `builds`, it only keeps the table in step with the engine. */
  run(slots: unknown[], builds: boolean): void {
    const { table } = this;
    const end = registers[Register.CommandWords];
    for (let at = 0; at < end; at += 3) {
      const command: Command = commands[at];
      const argument = commands[at + 1];
      if (command === Command.Define)
        table.define(argument, wordValue(commands[at + 2], slots, table.builders) as string[]);
      else if (command === Command.Compile) table.compile(argument);
      else if (command === Command.Forget) table.forget();
      else if (builds) this.build(command, argument, slots);
    }
  }

  private build(command: Command, argument: number, slots: unknown[]): void {
    const { table, open } = this;
    if (command === Command.Part) {
      open.add(wordValue(argument, slots, table.builders) as unknown[]);
    } else if (command === Command.Close) {
      this.open = open.outer as Open;
      this.open.add([open.keys ? table.buildSpilled(open.keys, open.join()) : open.join()]);
    } else if (command === Command.CloseShape) {
      this.open = open.outer as Open;
      this.open.add([table.shapes[argument].buildNumbered(open.join(), table)]);
    } else if (command === Command.Abandon) {
      if (argument === 1 && open === this.root) open.dropLast();
      this.open = this.root;
    } else {
      this.open = new Open(open, command === Command.OpenObject ? table.keysOf(argument) : undefined);
    }
  }

  /** The documents that are whole, and have not been taken yet. */
  documents(): unknown[] {
    return this.root.join();
  }
}
