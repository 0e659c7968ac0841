// The memory shared with the engine. native/binding/registers.h and native/core/value_tape.h define these formats.
import { addon } from './addon.js';

export enum Register {
  Input,
  Mark,
  Start,
  End,
  Kernel,
  Flags,
  MaxDepth,
  Reading,
  Outcome,
  Result,
  WordCount,
  PlaceCount,
  NarrowCount,
  WideCount,
  MadeCount,
  TextSize,
}

export enum InputKind {
  Bytes,
  String,
  Encoded,
  KeptString,
}

export enum Flag {
  Strict = 1,
  ForbidDuplicateKeys = 2,
  ForbidPrototypeKeys = 4,
  ForbidUnsafeIntegers = 8,
  UnsafeAsBigInt = 16,
  UnsafeAsString = 32,
  FirstKeyWins = 64,
  WithSchema = 128,
  InRanges = 256,
  ReadAhead = 512,
}

export enum Reading {
  Values,
  NumberTexts,
  GivenNumbers,
  Sources,
}

export enum Outcome {
  OneValue,
  LastBatch,
  More,
  Fault,
}

export enum Tag {
  Integer,
  Double,
  Place,
}

export enum Kind {
  Integers,
  Numbers,
  Values,
  Pairs,
  Table,
  Shape,
  FirstPart,
  Part,
  Join,
  Abandon,
  Define,
  Forget,
  FirstLayout,
}

export enum SlotKind {
  String,
  Source,
  BigInt,
  Given,
}

export const registers = new Int32Array(addon.memory, 0, addon.notesAt / 4);
export const notes = new Int32Array(addon.memory, addon.notesAt, (addon.doublesAt - addon.notesAt) / 4);
export const doubles = new Float64Array(addon.memory, addon.doublesAt, (addon.wordsAt - addon.doublesAt) / 8);
export const words = new Int32Array(addon.memory, addon.wordsAt);
