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
  /** Those that have children themselves. */
  readonly forks: Branch[] = [];
  /** The members by the first byte of their key. Those whose key is empty, or needs an escape, are at 0x22 and 0x5c. */
  readonly byFirstByte: (Branch[] | undefined)[] = new Array(256).fill(undefined);

  constructor(
    readonly step: Key | number,
    private readonly parent?: Branch,
  ) {}

  child(step: Key | number): Branch {
    const name = typeof step === 'number' ? step : step.name;
    let child = this.children.get(name);
    if (child) return child;
    if (this.children.size === 0) this.parent?.forks.push(this);
    child = new Branch(step, this);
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
    const { node, members, items, forks } = this;
    const { bytes, words } = tape;
    const kind = node === NONE ? Kind.Null : tape.kind(node);
    // Plain loops: this is the hottest code of a load.
    for (let at = 0; at < members.length; at++) members[at].node = NONE;
    if (kind === Kind.Object) {
      for (let at = node + 2, end = words[node + 1] - 1; at < end; at = tape.next(at + 1)) {
        const first = bytes[words[at] + 1];
        const candidates = isIndirect(first) ? members : this.byFirstByte[first];
        for (let next = 0; candidates !== undefined && next < candidates.length; next++) {
          if (!tape.spells(at, candidates[next].step as Key)) continue;
          candidates[next].node = at + 1;
          break;
        }
      }
    }
    for (let at = 0; at < items.length; at++)
      items[at].node = kind === Kind.Array ? tape.item(node, items[at].step as number) : NONE;
    for (let at = 0; at < forks.length; at++) forks[at].descend(tape);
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
