# What each prebuilt binary exports, and what it needs of the system: this is all that is known of those we cannot run.
need_apt llvm-19

npm run --silent prebuilds

# expect WHAT PATTERN: the lines of standard input, sorted and joined by spaces, must match.
expect() {
  local found
  found=$(LC_ALL=C sort --unique | xargs)
  echo "$binary $1: $found"
  [[ $found =~ ^($2)$ ]]
}
entry_points='_?napi_register_module_v1 _?node_api_module_get_api_version_v1'

for binary in prebuilds/linux-*/*.node; do
  llvm-nm-19 --dynamic --defined-only --just-symbol-name "$binary" | expect exports "$entry_points"
  llvm-objdump-19 -p "$binary" | awk '/NEEDED/ { print $2 }' | expect needs '((ld-linux|lib(c|dl|m|pthread)\.so)[^ ]* ?)+'
done

for binary in prebuilds/linux-*/*.glibc.node; do
  llvm-objdump-19 -p "$binary" | grep -o 'GLIBC_[0-9.]*' | sort --version-sort | tail -1 | expect needs GLIBC_2.17
done

for binary in prebuilds/darwin-*/*.node; do
  llvm-objdump-19 --macho --exports-trie "$binary" | awk '/^0x/ && /napi|node_api|jsonlane/ { print $2 }' |
    expect exports "$entry_points"
  llvm-objdump-19 --macho --dylibs-used "$binary" | awk '$1 ~ /^\// { print $1 }' | expect needs /usr/lib/libSystem.B.dylib
  llvm-objdump-19 --macho -p "$binary" | awk '$1 == "minos" { print $2 }' | expect 'needs macOS' 11.0
done

# Apple's own CPUs run nothing that is unsigned.
binary=prebuilds/darwin-arm64/jsonlane.node
llvm-objdump-19 --macho -p $binary | grep -o LC_CODE_SIGNATURE | expect has LC_CODE_SIGNATURE

binary=prebuilds/win32-x64/jsonlane.node
llvm-readobj-19 --coff-exports $binary | awk '$1 == "Name:" { print $2 }' | expect exports "$entry_points"
llvm-readobj-19 --coff-imports $binary | awk '$1 == "Name:" { print $2 }' | expect needs '((KERNEL32|api-ms-win-crt-)[^ ]* ?)+'
