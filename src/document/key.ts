/** A member's name, ready to be compared with the text. Make one for each name, and use it for many look-ups. */
export class Key {
  /** Its UTF-8, if a text can spell it without escapes. */
  readonly bytes: Uint8Array | undefined;

  constructor(readonly name: string) {
    this.bytes = /["\\\p{Cs}]/u.test(name) ? undefined : Buffer.from(name);
  }
}

/** The array index that a key spells, or -1. JS lists those keys first, in ascending order. */
export function arrayIndexOf(name: string): number {
  const first = name.charCodeAt(0);
  if (!(first >= 0x30 && first <= 0x39) || !/^(?:0|[1-9]\d{0,9})$/.test(name)) return -1;
  return Number(name) < 2 ** 32 - 1 ? Number(name) : -1;
}
