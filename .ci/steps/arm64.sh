# The prebuilt arm64 binary for glibc, under qemu.
node_version=20.20.2

need_apt libstdc++6-arm64-cross qemu-user
need_tarball node-linux-arm64 $node_version

enter_installed linux-arm64-glibc
node=(qemu-aarch64 -L /usr/aarch64-linux-gnu "$scratch/node-linux-arm64-$node_version/bin/node")
"${node[@]}" entry-points.mjs
"${node[@]}" smoke.mjs neon
