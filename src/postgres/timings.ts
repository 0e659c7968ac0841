import type { LoadReport } from './options.js';

type Stage = keyof LoadReport['timings'];

/** Gives each moment to one stage. */
export class Stopwatch {
  private readonly totals = { extract: 0, transform: 0, load: 0 };
  private stage: Stage = 'load';
  private since = performance.now();

  /** Returns the stage that it leaves. */
  enter(stage: Stage): Stage {
    const [left, now] = [this.stage, performance.now()];
    this.totals[left] += now - this.since;
    [this.stage, this.since] = [stage, now];
    return left;
  }

  during<T>(stage: Stage, work: () => T): T {
    const outer = this.enter(stage);
    try {
      return work();
    } finally {
      this.enter(outer);
    }
  }

  read(): LoadReport['timings'] {
    this.enter(this.stage);
    return { ...this.totals };
  }
}
