// A pointer or a path, split into the steps that can be followed while a document goes by, and the rest.
import { tokensOf } from '../document/pointer.js';
import type { JsonNode } from '../index.js';
import { parsePath } from '../path/parser.js';
import type { Condition, Operand, Segment } from '../path/syntax.js';

/** Says which members of an object, or items of an array, a step takes. A filter has to see each. */
export type Step = ((key: string | number) => boolean) | 'filter';

export interface Selector {
  /** The leading steps that need no look ahead or back. */
  readonly steps: readonly Step[];
  /** Whether they are all there is. */
  readonly isAllSteps: boolean;
  /** Applies what follows the first `taken` steps. */
  select(node: JsonNode, taken: number): JsonNode[];
}

export function pointerSelector(pointer: string): Selector {
  const steps = tokensOf(pointer).map(
    ({ name, index }): Step =>
      (key) =>
        key === name || key === index,
  );
  const tokens = pointer.split('/').slice(1);
  const rests = [...tokens.map((_, taken) => `/${tokens.slice(taken).join('/')}`), ''];
  return {
    steps,
    isAllSteps: true,
    select(node, taken) {
      const found = node.at(rests[taken]);
      return found ? [found] : [];
    },
  };
}

export function pathSelector(path: string): Selector {
  const segments = parsePath(path);
  const steps: Step[] = [];
  for (const segment of needsRoot(segments) ? [] : segments) {
    const step = stepOf(segment);
    if (step === undefined) break;
    steps.push(step);
  }
  const rests = [...segments.map(({ offset }) => `$${path.slice(offset)}`), '$'];
  return {
    steps,
    isAllSteps: steps.length === segments.length,
    select: (node, taken) => node.queryNodes(rests[taken]),
  };
}

function stepOf({ descends, selectors: [selector, ...others] }: Segment): Step | undefined {
  if (descends || others.length > 0) return undefined;
  switch (selector.type) {
    case 'name':
      return (key) => key === selector.name;
    case 'index':
      return selector.index < 0 ? undefined : (key) => key === selector.index;
    case 'wildcard':
      return () => true;
    case 'filter':
      return 'filter';
    case 'slice': {
      const { start = 0, end = Infinity, step } = selector;
      if (start < 0 || end < 0 || step <= 0) return undefined;
      return (key) => typeof key === 'number' && key >= start && key < end && (key - start) % step === 0;
    }
  }
}

function needsRoot(segments: Segment[]): boolean {
  return segments.some(({ selectors }) => selectors.some((one) => one.type === 'filter' && usesRoot(one.condition)));
}

function usesRoot(expression: Condition | Operand): boolean {
  switch (expression.type) {
    case 'literal':
      return false;
    case 'query':
      return expression.fromRoot || needsRoot(expression.segments);
    case 'comparison':
      return usesRoot(expression.left) || usesRoot(expression.right);
    case 'pattern':
      return usesRoot(expression.subject) || usesRoot(expression.pattern);
    case 'and':
    case 'or':
      return expression.of.some(usesRoot);
    default:
      return usesRoot(expression.of);
  }
}
