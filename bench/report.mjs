import { formatBytes, formatRatio, formatSpeed, formatTable, geometricMean } from '../dist/cli/bench/kit.js';

/**
 * What a suite finds out about one job. `ours` and `peer` are costs, so `peer / ours` above 1 is a win.
 *
 * @typedef {object} Comparison
 * @property {string} job
 * @property {string} beside what the peer does
 * @property {keyof typeof UNITS} [unit] how to show the costs; `speed` by default
 * @property {{ mean: number, worst?: number }} [target] the lowest ratios we accept on the speed corpus
 * @property {{ name: string, size: number, ours: number, peer: number }[]} rows
 */

const UNITS = {
  speed: (milliseconds, size) => formatSpeed(size, milliseconds),
  time: (milliseconds) => `${milliseconds.toFixed(2)} ms`,
  rate: (milliseconds) => `${Math.round(1000 / milliseconds)}/s`,
  memory: (bytes) => formatBytes(bytes),
};

const ratioOf = ({ ours, peer }) => peer / ours;

/** @param {Comparison} comparison */
export function formatComparison({ job, beside, unit = 'speed', rows }) {
  const heading = `${job} beside ${beside}`;
  if (rows.length === 0) return [heading, '  none of the files suits this job'];
  const show = UNITS[unit];
  return [
    heading,
    ...formatTable([
      ['', 'size', 'jsonlane', 'peer', 'ratio'],
      ...rows.map((row) => [
        row.name,
        formatBytes(row.size),
        show(row.ours, row.size),
        show(row.peer, row.size),
        formatRatio(ratioOf(row)),
      ]),
      ...(rows.length > 1 ? [['geometric mean', '', '', '', formatRatio(geometricMean(rows.map(ratioOf)))]] : []),
    ]),
  ];
}

/**
 * @param {Comparison[]} comparisons
 * @param {boolean} hasTargets whether the files are those that the targets are set for
 */
export function formatSummary(comparisons, hasTargets) {
  const lines = comparisons
    .filter(({ rows }) => rows.length > 0)
    .map(({ job, beside, target, rows }) => {
      const mean = geometricMean(rows.map(ratioOf));
      const worst = Math.min(...rows.map(ratioOf));
      const line = [job, beside, formatRatio(mean), formatRatio(worst)];
      if (!target) return line;
      const met = mean >= target.mean && worst >= (target.worst ?? 0);
      const wanted = `${target.mean}×${target.worst ? `, worst ${target.worst}×` : ''}`;
      return [...line, wanted, ...(hasTargets ? [met ? 'met' : 'MISSED'] : [])];
    });
  return [
    "Summary: the peer's cost over ours, so above 1× we are ahead",
    ...formatTable([['job', 'beside', 'mean', 'worst', 'target'], ...lines], 2),
    ...(hasTargets ? [] : ['The targets are set for the whole speed corpus, so this run does not judge them.']),
  ];
}
