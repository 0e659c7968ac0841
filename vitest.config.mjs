import { defineConfig } from 'vitest/config';

// JSONLANE_TEST_NODE names another Node (another version, or a script that starts an emulator). Vitest itself stays
// on this one, and forks the processes that run the test files from process.execPath.
const otherNode = process.env.JSONLANE_TEST_NODE;
if (otherNode) process.execPath = otherNode;

export default defineConfig({
  test: {
    include: ['test/**/*.test.mjs'],
    pool: 'forks',
    maxWorkers: '100%',
    // A process a file would cost an emulator more than the tests do.
    isolate: !otherNode,
    // Only there to end a hang: no test depends on how long it takes.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // The built package is loaded by Node, as a user's program loads it.
    server: { deps: { external: [/\/dist\//] } },
  },
});
