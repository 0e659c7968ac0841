// Sets a call to the engine up, and tidies after it.
import { addon, type NativeText } from './addon.js';
import { activeKernel } from './kernels.js';
import { Flag, InputKind, Register, registers } from './memory.js';
import type { Program } from './shapes.js';

/** What the engine needs to know of a text. */
export interface EngineText {
  /** UTF-8, or a string. */
  readonly data: Uint8Array | string;
  /** The bytes of UTF-8 that its byte-order mark takes. */
  readonly mark: number;
  /** Whether it was a string. As bytes, it may then hold lone surrogates. */
  readonly isString: boolean;
  /** Where the document is in the UTF-8. An end of -1 is the text's. */
  readonly start: number;
  readonly end: number;
}

/** What the engine needs to know of a call's options. */
export interface EngineSettings {
  /** The kernel's place in the engine's list, or -1 for the active one. */
  readonly kernel: number;
  readonly flags: number;
  readonly maxDepth: number;
  readonly program: Program | undefined;
}

const LONGEST_PIECE = 32_768;
const LARGE_TEXT = 1 << 17;

const mayReadAhead = process.env.JSONLANE_READ_AHEAD?.trim() !== '0';

let loadedProgram: Program | undefined;

export function selectKernel(kernel: number): void {
  registers[Register.Kernel] = kernel < 0 ? activeKernel() : kernel;
}

/** Puts the options in the registers. */
export function configure(settings: EngineSettings): void {
  const { program } = settings;
  selectKernel(settings.kernel);
  registers[Register.Flags] = program ? settings.flags | Flag.WithSchema : settings.flags;
  registers[Register.MaxDepth] = settings.maxDepth;
  if (program && program !== loadedProgram) {
    loadedProgram = undefined;
    addon.setSchema(program.words);
    loadedProgram = program;
  }
}

/** Fills the registers for calls on a text. Returns those calls' first argument. */
export function prepare(text: EngineText, settings: EngineSettings): NativeText {
  const { data } = text;
  configure(settings);
  registers[Register.Mark] = text.mark;
  registers[Register.Start] = text.start;
  registers[Register.End] = text.end;
  if (typeof data !== 'string') {
    registers[Register.Input] = text.isString ? InputKind.KeptString : InputKind.Bytes;
    return data;
  }
  registers[Register.Input] = InputKind.String;
  return data.length <= LONGEST_PIECE ? data : encodeInPieces(data);
}

/** After `prepare`: the documents are these ranges of the text (start, end, start, end…), each a valid value. */
export function prepareRanges(bounds: Uint32Array): void {
  addon.setRanges(bounds);
  registers[Register.Flags] |= Flag.InRanges;
}

/** After `prepare`: lets a second thread read ahead of JS, if the text is large enough to gain by it. */
export function allowReadAhead(size: number): void {
  if (size >= LARGE_TEXT && mayReadAhead) registers[Register.Flags] |= Flag.ReadAhead;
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

/** The length of the document, in bytes or in units. */
export function sizeOf({ data, start, end }: EngineText): number {
  return end < 0 ? data.length : end - start;
}

/** Ends the calls on a text of this size, so that a large one keeps neither scratch memory nor a thread busy. */
export function release(size: number): void {
  if (size >= LARGE_TEXT) addon.trim();
}
