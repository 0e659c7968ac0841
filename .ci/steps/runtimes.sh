# The smoke test on Bun and Deno.
bun_version=1.5.0
deno_version=2.9.6

need_tarball @oven/bun-linux-x64 $bun_version
need_tarball @deno/linux-x64-glibc $deno_version

enter_installed linux-x64-glibc
for script in entry-points.mjs smoke.mjs; do
  DO_NOT_TRACK=1 "$scratch/@oven/bun-linux-x64-$bun_version/bin/bun" --no-install $script
  DENO_NO_UPDATE_CHECK=1 "$scratch/@deno/linux-x64-glibc-$deno_version/deno" run \
    --allow-ffi --allow-read --allow-env --allow-sys=uid,gid --allow-write=. $script
done
