// Before `npm publish`: refuses unless every target has a portable binary made from these sources.
import { survey, targets } from './binaries.mjs';

const reasons = {
  missing: 'is missing',
  stale: 'was not built from these sources',
  local: "was built by this machine's compiler, so it may not load elsewhere",
};

const binaries = survey();
const faults = targets.flatMap(({ file }) => {
  const state = binaries.get(file) ?? 'missing';
  return state === 'portable' ? [] : [`  prebuilds/${file} ${reasons[state]}\n`];
});

if (faults.length > 0) {
  console.error(`Refusing to publish an incomplete set of binaries:\n${faults.join('')}Run \`npm run prebuilds\`.`);
  process.exit(1);
}
