# Kills a store's writer at random moments, many more times than `npm test` does.
need_compiler

npm run --silent build
JSONLANE_TEST_KILLS=100 npx vitest run test/store/kills.test.mjs
