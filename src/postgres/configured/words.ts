// For reading text four bytes at a time, which all of a load's rows pass through twice.

export const wordsOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The high bit of each of the word's bytes that is `byte`. Adding 0x7f carries into it unless the rest is zero. */
export function marksOf(word: number, byte: number): number {
  const differences = word ^ Math.imul(byte, 0x01010101);
  return ~(((differences & 0x7f7f7f7f) + 0x7f7f7f7f) | differences | 0x7f7f7f7f);
}
