# The engine's suites on the NEON kernel: a cross build, loaded by an arm64 Node under qemu.
node_version=20.20.2

need_compiler
need_apt g++-aarch64-linux-gnu qemu-user
need_tarball node-linux-arm64 $node_version

enter_copy neon
npx cmake-js build --log-level warn --parallel "$(nproc)" \
  --CDCMAKE_SYSTEM_NAME=Linux --CDCMAKE_SYSTEM_PROCESSOR=aarch64 --CDCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ \
  --CDCMAKE_CXX_FLAGS_RELEASE=-O1

cat >node-arm64 <<SCRIPT
#!/bin/sh
exec qemu-aarch64 -L /usr/aarch64-linux-gnu "$scratch/node-linux-arm64-$node_version/bin/node" "\$@"
SCRIPT
chmod +x node-arm64

JSONLANE_TEST_PAGES=$(build_pages_addon aarch64-linux-gnu-g++) JSONLANE_TEST_NODE=$PWD/node-arm64 \
  JSONLANE_TEST_KERNEL=neon JSONLANE_TEST_SCALE=0.1 run_suites "${kernel_suites[@]}" pages
