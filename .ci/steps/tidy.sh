# clang-tidy on every source, and through them on the headers. The NEON kernel is empty unless read as arm64.
need_compiler
need_apt clang-tidy-19 g++-aarch64-linux-gnu

npm run --silent build
tidy=(clang-tidy-19 --quiet -p build --warnings-as-errors '*' --extra-arg -fno-caret-diagnostics)
# Left to itself, the analyzer follows paths for longer than all the other checks take together.
for argument in -Xclang -analyzer-config -Xclang max-nodes=10000; do tidy+=(--extra-arg $argument); done
xargs --max-procs "$(nproc)" --max-args 1 "${tidy[@]}" <native/sources.txt
"${tidy[@]}" --extra-arg --target=aarch64-linux-gnu native/kernels/neon.cpp native/kernels/dispatch.cpp
