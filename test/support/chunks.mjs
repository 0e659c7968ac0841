/** A string or bytes, cut into chunks of `size`. */
export function cut(input, size) {
  const piece = (at) => (typeof input === 'string' ? input.slice(at, at + size) : input.subarray(at, at + size));
  return Array.from({ length: Math.ceil(input.length / size) }, (_, index) => piece(index * size));
}

/** Every chunk size that makes a difference to `input`. */
export function everySize(input) {
  return Array.from({ length: Math.max(1, input.length) }, (_, index) => index + 1);
}

/** A text in UTF-16 or UTF-32. */
export function encoded(text, encoding) {
  if (encoding === 'utf-16le') return Buffer.from(text, 'utf16le');
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf16le').swap16();
  const bytes = Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
  return encoding === 'utf-32le' ? bytes : bytes.swap32();
}
