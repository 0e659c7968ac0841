# Every fuzz target, briefly and with a fixed seed, so that none falls behind the engine.
need_sanitized_build kernels chunks utf8 threads reshape
need_apt clang-tidy-19

clang-tidy-19 --quiet -p build-fuzz --header-filter /fuzz/native/ --extra-arg -fno-caret-diagnostics \
  --checks '-clang-analyzer-*' fuzz/native/*.cpp &
npm run --silent fuzz -- --time 3 --seed 1
wait $!
