// Turns a parsed path into closures. They keep state in their own variables, which is safe because a run calls no
// code of the user's, so no closure is ever entered twice at once. None holds on to a tape.
import { Kind, NONE, type Tape } from '../document/tape.js';
import { type Side, toComparison } from './comparisons.js';
import type { Filter, Query } from './query.js';
import { Allowance } from './regexp/allowance.js';
import { type Matcher, toMatcher } from './regexp/matcher.js';
import { checkResults } from './room.js';
import {
  type Condition,
  isRelative,
  isSingular,
  type Operand,
  type PatternTest,
  type Segment,
  type Subquery,
} from './syntax.js';
import { countCodePoints, lengthOf } from './values.js';
import { inTurn, type Lookup, type Test, toLookup, toWalk, type Visit } from './walks.js';

type Read<T> = (tape: Tape, node: number) => T;

export function toQuery(segments: readonly Segment[]): Query {
  const compiler = new Compiler();
  let results: number[] = [];
  const walk = compiler.walk(segments, (_, node) => {
    checkResults(results.push(node));
    return false;
  });
  return (tape, root) => {
    compiler.allowance.renew();
    compiler.startRun(root);
    try {
      walk(tape, root);
      return results;
    } finally {
      results = [];
    }
  };
}

export function toFilter(condition: Condition): Filter {
  const compiler = new Compiler();
  const test = compiler.test(condition);
  return (tape, record) => {
    compiler.startRun(record);
    return test(tape, record);
  };
}

class Compiler {
  private root = 0;
  private run = 0;
  readonly allowance = new Allowance();

  startRun(root: number): void {
    this.root = root;
    this.run++;
  }

  walk(segments: readonly Segment[], visit: Visit): Visit {
    return toWalk(segments, visit, (condition) => this.test(condition));
  }

  test(condition: Condition): Test {
    return this.hoisted(condition, this.plainTest(condition));
  }

  /** What does not depend on `@` is worked out once in a run, from the root. This is also what gives `$` its meaning. */
  private hoisted<T>(expression: Condition | Operand, read: Read<T>): Read<T> {
    if (isRelative(expression)) return read;
    let run = 0;
    let outcome: T;
    return (tape) => {
      if (run !== this.run) {
        outcome = read(tape, this.root);
        run = this.run;
      }
      return outcome;
    };
  }

  private plainTest(condition: Condition): Test {
    switch (condition.type) {
      case 'query':
        return this.walk(condition.segments, () => true);
      case 'comparison':
        return toComparison(this.side(condition.left), condition.operator, this.side(condition.right));
      case 'pattern':
        return this.patternTest(condition);
      case 'not': {
        const test = this.test(condition.of);
        return (tape, node) => !test(tape, node);
      }
      case 'or':
        return inTurn(condition.of.map((part) => this.test(part)));
      case 'and': {
        const tests = condition.of.map((part) => this.test(part));
        return (tape, node) => {
          for (let index = 0; index < tests.length; index++) if (!tests[index](tape, node)) return false;
          return true;
        };
      }
    }
  }

  private side(operand: Operand): Side {
    switch (operand.type) {
      case 'literal':
        return operand;
      case 'query':
        return { type: 'node', find: this.hoisted(operand, this.onlyNode(operand)) };
      case 'value':
        return { type: 'node', find: this.hoisted(operand, this.onlyNode(operand.of)) };
      case 'count':
        return { type: 'count', find: this.hoisted(operand, this.count(operand.of)) };
      case 'length':
        return { type: 'count', find: this.hoisted(operand, this.length(this.side(operand.of))) };
    }
  }

  private onlyNode({ segments }: Subquery): Lookup {
    if (segments.every(isSingular)) return toLookup(segments);
    let only = NONE;
    const findsSecond = this.walk(segments, (_, node) => {
      if (only !== NONE) return true;
      only = node;
      return false;
    });
    return (tape, node) => {
      only = NONE;
      return findsSecond(tape, node) ? NONE : only;
    };
  }

  private count({ segments }: Subquery): Lookup {
    let count = 0;
    const walk = this.walk(segments, () => {
      count++;
      return false;
    });
    return (tape, node) => {
      count = 0;
      walk(tape, node);
      return count;
    };
  }

  private length(side: Side): Lookup {
    if (side.type === 'node') return (tape, node) => lengthOf(tape, side.find(tape, node));
    const length = side.type === 'literal' && side.string !== undefined ? countCodePoints(side.string) : NONE;
    return () => length;
  }

  private patternTest({ whole, subject, pattern }: PatternTest): Test {
    const readSubject = this.string(subject);
    const readSource = this.string(pattern);
    let source: string | undefined;
    let matcher: Matcher | undefined;
    const readMatcher = this.hoisted(pattern, (tape, node) => {
      const wanted = readSource(tape, node);
      if (wanted !== source) {
        matcher = wanted === undefined ? undefined : toMatcher(wanted, whole, this.allowance);
        source = wanted;
      }
      return matcher;
    });
    return (tape, node) => {
      const text = readSubject(tape, node);
      return text !== undefined && (readMatcher(tape, node)?.test(text) ?? false);
    };
  }

  /** Reads `undefined` for what is not a string. */
  private string(operand: Operand): Read<string | undefined> {
    const side = this.side(operand);
    if (side.type !== 'node') return () => (side.type === 'literal' ? side.string : undefined);
    return (tape, node) => {
      const found = side.find(tape, node);
      return found !== NONE && tape.kind(found) === Kind.String ? tape.string(found) : undefined;
    };
  }
}
