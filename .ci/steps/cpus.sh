# Older x86 CPUs under qemu, which stops at an instruction that the CPU lacks: each must choose its own best kernel.
need_apt qemu-user

enter_installed linux-x64-glibc
while read -r cpu kernel _; do
  qemu-x86_64 -cpu "$cpu" "$(command -v node)" smoke.mjs "$kernel" 2>&1 | sed "/TCG doesn't support/d"
done <<'CPUS'
qemu64       fallback  no SSE4.2
Nehalem      sse42     no AVX
SandyBridge  sse42     AVX, but no AVX2
Haswell      avx2      no AVX-512
CPUS

# Code outside the kernels must not need a newer CPU either.
qemu-x86_64 -cpu qemu64 "$(command -v node)" entry-points.mjs
