# The tarball, as a user with no compiler gets it: installed, bundled, and read by publint and attw.
tools=$PWD/.ci/tools
[[ -d $tools/node_modules ]] || npm ci --prefix "$tools" --ignore-scripts --no-audit --no-fund

enter_installed linux-x64-glibc
check_install

"$tools/node_modules/.bin/publint" run --strict "$tarball"
"$tools/node_modules/.bin/attw" --profile node16 --format ascii --no-color --no-emoji "$tarball"

# The install script, when it is allowed to run, must take the prebuild too.
without_compiler npm rebuild --ignore-scripts=false jsonlane
[[ ! -e node_modules/jsonlane/build ]]

# A bundle works with jsonlane left outside it. With jsonlane inside, it says what to do.
echo "console.log(require('jsonlane').parse('[7]')[0])" >app.cjs
bundle=("$tools/node_modules/.bin/esbuild" app.cjs --bundle --platform=node --log-level=error)
"${bundle[@]}" --external:jsonlane --outfile=out/external.cjs
[[ $(node out/external.cjs) == 7 ]]
"${bundle[@]}" --outfile=out/inlined.cjs
[[ $(node out/inlined.cjs 2>&1 || true) == *'mark jsonlane as external'* ]]
