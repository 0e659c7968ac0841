// Sets a call to the engine up, and tidies after it.
import { addon, type NativeText } from './addon.js';
import { activeKernel } from './kernels.js';
import * as memory from './memory.js';
import { InputKind, Register } from './memory.js';

const { registers } = memory;

/** What the engine itself needs to know of a call's options. */
export interface EngineSettings {
  /** The kernel's place in the engine's list, or -1 for the active one. */
  readonly kernel: number;
  readonly flags: number;
  readonly maxDepth: number;
}

const LONGEST_PIECE = 32_768;
const LARGE_TEXT = 1 << 20;

export function selectKernel(kernel: number): void {
  registers[Register.Kernel] = kernel < 0 ? activeKernel() : kernel;
}

/** Fills the registers for calls on `text`, of which `start` bytes are skipped. Returns those calls' first argument. */
export function prepare(text: Uint8Array | string, start: number, settings: EngineSettings): NativeText {
  selectKernel(settings.kernel);
  registers[Register.Start] = start;
  registers[Register.Flags] = settings.flags;
  registers[Register.MaxDepth] = settings.maxDepth;
  if (typeof text !== 'string') {
    registers[Register.Input] = InputKind.Bytes;
    return text;
  }
  registers[Register.Input] = InputKind.String;
  return text.length <= LONGEST_PIECE ? text : encodeInPieces(text);
}

// Node-API can only copy a string whole. Pieces keep that copy small, and in the cache.
function encodeInPieces(text: string): undefined {
  for (let from = 0; from < text.length; ) {
    let to = from + LONGEST_PIECE;
    if ((text.charCodeAt(to - 1) & 0xfc00) === 0xd800) to--;
    addon.encode(text.slice(from, to), from === 0);
    from = to;
  }
}

/** Ends the calls on `text`, so that one large document does not keep its scratch memory. */
export function release(text: Uint8Array | string): void {
  if (text.length >= LARGE_TEXT) addon.trim();
}
