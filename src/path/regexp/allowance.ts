import { JsonError, START } from '../../errors/json-error.js';

// In states visited. An ordinary pattern spends almost nothing, because its steps are soon all remembered.
const FOR_A_RUN = 2 ** 24;
const FOR_A_CHARACTER = 128;

/** The work that the patterns of one run may do. Linear time alone would allow thousands of states a character. */
export class Allowance {
  private left = FOR_A_RUN;

  renew(): void {
    this.left = FOR_A_RUN;
  }

  earn(characters: number): void {
    this.left += characters * FOR_A_CHARACTER;
  }

  spend(states: number): void {
    this.left -= states;
    if (this.left >= 0) return;
    const reason = 'A pattern in match() or search() takes too much work on this document; use smaller counted repeats';
    throw new JsonError('SIZE_LIMIT', reason, START);
  }
}
