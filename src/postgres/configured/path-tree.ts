// Finds many paths in a row at once, so that each object is walked once and not once for each column.
import type { Key } from '../../document/key.js';
import { isIndirect } from '../../document/members.js';
import { Kind, NONE, type Tape } from '../../document/tape.js';

class Branch {
  /** What it has led to in the row at hand. */
  node = NONE;
  readonly children = new Map<string | number, Branch>();
  /** The same, as lists. */
  readonly members: Branch[] = [];
  readonly items: Branch[] = [];
  /** The members by the first byte of their key. Those whose key is empty, or needs an escape, are at 0x22 and 0x5c. */
  readonly byFirstByte: (Branch[] | undefined)[] = new Array(256).fill(undefined);

  constructor(readonly step: Key | number) {}

  child(step: Key | number): Branch {
    const name = typeof step === 'number' ? step : step.name;
    let child = this.children.get(name);
    if (child) return child;
    child = new Branch(step);
    this.children.set(name, child);
    if (typeof step === 'number') this.items.push(child);
    else {
      const first = Buffer.from(JSON.stringify(step.name))[1];
      this.members.push(child);
      this.byFirstByte[first] = [...(this.byFirstByte[first] ?? []), child];
    }
    return child;
  }

  /** Sets the node of all that is below it. Of equal keys, the last wins. */
  descend(tape: Tape): void {
    const { node, members, items } = this;
    const { bytes, words } = tape;
    const kind = node === NONE ? Kind.Null : tape.kind(node);
    for (const member of members) member.node = NONE;
    if (kind === Kind.Object) {
      for (let at = node + 2, end = words[node + 1] - 1; at < end; at = tape.next(at + 1)) {
        const first = bytes[words[at] + 1];
        const candidates = isIndirect(first) ? members : this.byFirstByte[first];
        if (candidates) for (const member of candidates) if (tape.spells(at, member.step as Key)) member.node = at + 1;
      }
    }
    for (const member of members) if (member.children.size > 0) member.descend(tape);
    for (const item of items) {
      item.node = kind === Kind.Array ? tape.item(node, item.step as number) : NONE;
      item.descend(tape);
    }
  }
}

export class PathTree {
  private readonly root = new Branch(0);
  private tape: Tape | undefined;

  /** The result gives the node to which the steps lead from another, or NONE. */
  finder(steps: readonly (Key | number)[]): (tape: Tape, from: number) => number {
    const { root } = this;
    const leaf = steps.reduce((branch, step) => branch.child(step), root);
    return (tape, from) => {
      if (root.node !== from || this.tape !== tape) {
        this.tape = tape;
        root.node = from;
        root.descend(tape);
      }
      return leaf.node;
    };
  }
}
