// Says where a node is. Nodes do not carry their way from the root, so it is found again when someone asks.
import { escapeToken } from '../errors/printable.js';
import { Kind, type Tape } from './tape.js';

/** The keys and indexes that lead from the tape's first node to this one. */
function stepsTo(tape: Tape, target: number): (string | number)[] {
  const steps: (string | number)[] = [];
  for (let node = 0; node !== target; ) {
    const children = tape.written(node);
    let index = 0;
    for (let past = children.length; past - index > 1; ) {
      const middle = (index + past) >>> 1;
      if (children[middle] <= target) index = middle;
      else past = middle;
    }
    steps.push(tape.kind(node) === Kind.Array ? index : tape.keyOf(children[index]));
    node = children[index];
  }
  return steps;
}

export function pointerTo(tape: Tape, node: number): string {
  return stepsTo(tape, node)
    .map((step) => `/${typeof step === 'number' ? step : escapeToken(step)}`)
    .join('');
}

const escapeInPath = (character: string): string =>
  character === "'" ? "\\'" : JSON.stringify(character).slice(1, -1);

/** A normalized path, RFC 9535 section 2.7. */
export function pathTo(tape: Tape, node: number): string {
  const selectors = stepsTo(tape, node).map((step) =>
    typeof step === 'number' ? `[${step}]` : `['${step.replace(/[^ -&(-[\]-\uffff]/g, escapeInPath)}']`,
  );
  return `$${selectors.join('')}`;
}
