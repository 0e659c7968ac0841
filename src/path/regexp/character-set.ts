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

  constructor(
    private readonly members: readonly Member[],
    private readonly isNegated: boolean = false,
  ) {}

  has(point: number): boolean {
    if (point !== this.lastAsked) {
      const isListed = this.members.some((member) =>
        Array.isArray(member) ? point >= member[0] && point <= member[1] : member.test(String.fromCodePoint(point)),
      );
      this.lastAsked = point;
      this.lastAnswer = isListed !== this.isNegated;
    }
    return this.lastAnswer;
  }
}
