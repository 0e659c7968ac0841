# The fallback for a platform with no prebuilt binary: the install script compiles with node-gyp.
need_compiler
need_apt python3

enter_copy gyp
JOBS=max npm run install >install.log 2>&1 || {
  cat install.log
  exit 1
}
npx vitest run test/{conformance,corpus,errors,kernels,loading}.test.mjs
