// What the project's own benchmarks share with `jsonlane bench`.
export { describeMachine } from '../machine.js';
export { formatTable } from '../table.js';
export { sameValue } from './same-value.js';
export { geometricMean, median } from './statistics.js';
export { formatBytes, formatRatio, formatSpeed } from './units.js';
