import type { Allowance } from './allowance.js';

/** What a test of a category costs, in steps of the allowance. One of a range costs 1. */
const CATEGORY_STEPS = 6;

const CATEGORY = /^(?:L[lmotu]?|M[cen]?|N[dlo]?|P[cdefios]?|Z[lps]?|S[ckmo]?|C[cfno]?)$/;
const categories = new Map<string, RegExp>();

/** A test of one character against a Unicode general category, or `undefined` if I-Regexp has none of that name. */
export function category(name: string, isNegated: boolean): RegExp | undefined {
  if (!CATEGORY.test(name)) return undefined;
  const source = `\\${isNegated ? 'P' : 'p'}{${name}}`;
  if (!categories.has(source)) categories.set(source, new RegExp(source, 'u'));
  return categories.get(source);
}

/** An inclusive range of code points, or a category. */
export type Member = [first: number, last: number] | RegExp;

export class CharacterSet {
  // The copies of a counted repeat share one set, and ask it about the same character in turn.
  private lastAsked = -1;
  private lastAnswer = false;
  private readonly steps: number;

  constructor(
    private readonly members: readonly Member[],
    private readonly isNegated: boolean = false,
  ) {
    this.steps = members.reduce((sum, member) => sum + (Array.isArray(member) ? 1 : CATEGORY_STEPS), 0);
  }

  has(point: number, allowance: Allowance): boolean {
    return point === this.lastAsked ? this.lastAnswer : this.lookUp(point, allowance);
  }

  private lookUp(point: number, allowance: Allowance): boolean {
    allowance.spend(this.steps);
    const isListed = this.members.some((member) =>
      Array.isArray(member) ? point >= member[0] && point <= member[1] : member.test(String.fromCodePoint(point)),
    );
    this.lastAsked = point;
    this.lastAnswer = isListed !== this.isNegated;
    return this.lastAnswer;
  }
}
