# Other programs read back every table format, and check the input formats. `npm test` skips this without them.
need_compiler
need_apt unzip
[[ -d test/readers/node_modules ]] || npm ci --prefix test/readers --ignore-scripts --no-audit --no-fund

npm run build
JSONLANE_REQUIRE_READERS=1 npx vitest run test/formats
