/// <reference lib="es2024.string" />

/** UTF-8, in which a lone surrogate takes three bytes like its neighbours (WTF-8). */
export function encodeWtf8(text: string): Buffer {
  const bytes = Buffer.from(text);
  if (text.isWellFormed()) return bytes;
  let at = 0;
  let from = 0;
  for (const { index } of text.matchAll(/\p{Cs}/gu)) {
    at += Buffer.byteLength(text.slice(from, index));
    from = index;
    const unit = text.charCodeAt(index);
    bytes.set([0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)], at); // over the U+FFFD
  }
  return bytes;
}
