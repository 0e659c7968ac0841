# The musl binary, loaded by Bun's build for musl, since npm has no Node for it.
bun_version=1.5.0

need_apt g++ musl
need_tarball @oven/bun-linux-x64-musl $bun_version

enter_installed linux-x64-musl

# Bun wants libstdc++, which Debian has only for glibc. That one loads once it is given what musl lacks, under the name
# of glibc's loader. Our binary uses neither: it must need nothing but the C library.
[[ $(objdump -p node_modules/jsonlane/prebuilds/linux-x64/jsonlane.musl.node | awk '/NEEDED/ { print $2 }') == libc.so ]]
mkdir lib
cp "$(g++ -print-file-name=libstdc++.so.6)" "$(g++ -print-file-name=libgcc_s.so.1)" lib
gcc -shared -fPIC -nostdlib -x c -o lib/ld-linux-x86-64.so.2 - <<'C'
char __libc_single_threaded;
unsigned __cpu_model[4];
void __cpu_indicator_init() {}
int __cxa_thread_atexit_impl() { return 0; }
int _dl_find_object() { return -1; }
void arc4random() { __builtin_trap(); }
void __strftime_l() { __builtin_trap(); }
C

for script in entry-points.mjs smoke.mjs; do
  LIBC=musl LD_LIBRARY_PATH=$PWD/lib DO_NOT_TRACK=1 \
    "$scratch/@oven/bun-linux-x64-musl-$bun_version/bin/bun" --no-install $script
done
