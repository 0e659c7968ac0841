// Beside an installed jsonlane: everything in its `exports` loads both ways, with none of the optional peers there.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { posix } from 'node:path';

const require = createRequire(import.meta.url);
const entryPoints = Object.keys(require('jsonlane/package.json').exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => posix.join('jsonlane', path));
assert.ok(entryPoints.includes('jsonlane'));

for (const name of entryPoints) {
  const required = Object.entries(require(name));
  const imported = await import(name);
  assert.notEqual(required.length, 0, `${name} exports nothing`);
  for (const [key, value] of required) assert.equal(imported[key], value, `import { ${key} } from '${name}'`);
}
console.log(`These load by import and by require: ${entryPoints.join(', ')}.`);
