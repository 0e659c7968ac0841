# Other programs read back every table format, and check the input formats. `npm test` skips this without them.
need_compiler
need_apt unzip
# `npm ci` refuses a lockfile that lacks chdb's builds for other platforms. This follows it too, and leaves it alone.
[[ -d test/readers/node_modules ]] || npm install --no-save --prefix test/readers --ignore-scripts --no-audit --no-fund

npm run build
JSONLANE_REQUIRE_READERS=1 npx vitest run test/formats
