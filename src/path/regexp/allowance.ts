import { JsonError, START } from '../../errors/json-error.js';

// A step is a state visited, or other work that takes as long. An ordinary pattern spends almost nothing, because
// where each character leads is soon remembered.
const TO_BEGIN_WITH = 2 ** 24;
const FOR_A_CHARACTER = 32;

/** The work that patterns may do. Linear time alone would allow thousands of states a character. */
export class Allowance {
  private left = TO_BEGIN_WITH;

  /** For a query, but not for each record of a stream: a short record could use it all. */
  renew(): void {
    this.left = TO_BEGIN_WITH;
  }

  earn(characters: number): void {
    this.left += characters * FOR_A_CHARACTER;
  }

  spend(steps: number): void {
    this.left -= steps;
    if (this.left >= 0) return;
    this.left = 0;
    const reason = 'A pattern in match() or search() takes too much work on this document; use smaller counted repeats';
    throw new JsonError('SIZE_LIMIT', reason, START);
  }
}
