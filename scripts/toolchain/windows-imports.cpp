// Finds the Node-API functions in the program that loads the addon, whatever its name.
//
// An import library would bind them to "node.exe", which fails in Electron and in a single executable application.
// node-gyp gets round that by delay loading, which zig lacks. A call to an imported function goes through a pointer
// named __imp_FUNCTION, so we define those pointers ourselves. They are set as the library loads.
#include <windows.h>

namespace {

FARPROC find(const char* name) {
  // A program that embeds Node has the functions in a library.
  const HMODULE library = GetModuleHandleW(L"libnode.dll");
  return GetProcAddress(library != nullptr ? library : GetModuleHandleW(nullptr), name);
}

}  // namespace

#define IMPORT(name) FARPROC __imp_##name = find(#name);

extern "C" {
#include "node_api_functions.inc"
}
