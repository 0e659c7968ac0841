// Recognises bytes that are not UTF-8 JSON at all, so that an error can say what they are.

const SIGNATURES: [start: string, what: string][] = [
  ['\x1f\x8b', 'gzip data; decompress it first'],
  ['\x28\xb5\x2f\xfd', 'zstd data; decompress it first'],
  ['\xfd7zXZ', 'xz data; decompress it first'],
  ['BZh', 'bzip2 data; decompress it first'],
  ['PK\x03\x04', 'a zip archive; extract it first'],
  ['%PDF-', 'a PDF file'],
  ['{\\rtf', 'rich text (RTF); save it as plain text'],
];

/** What kind of file starts with these bytes, if it is a well-known other one. */
export function foreignFormat(start: Buffer): string | undefined {
  const text = start.toString('latin1', 0, 8);
  return SIGNATURES.find(([signature]) => text.startsWith(signature))?.[1];
}

/** JSON starts with an ASCII character, so zero bytes around it give UTF-16 and UTF-32 away (RFC 4627, section 3). */
export function unmarkedEncoding(start: Buffer): string | undefined {
  const zeros = Array.from(start.subarray(0, 4), (byte) => (byte === 0 ? '0' : 'x')).join('');
  if (zeros === '000x') return 'utf-32be';
  if (zeros === 'x000') return 'utf-32le';
  if (zeros === '0x0x' || zeros === '0x') return 'utf-16be';
  if (zeros === 'x0x0' || zeros === 'x0') return 'utf-16le';
  if (start[0] === 0x22 && zeros.startsWith('x0') && start.length % 2 === 0 && start.at(-1) === 0) return 'utf-16le';
  if (start[1] === 0x22 && zeros.startsWith('0x')) return 'utf-16be';
  return undefined;
}

// For each legacy encoding, what ordinary words in it decode to.
const SCRIPTS: [encoding: string, words: RegExp][] = [
  ['shift_jis', /^[\u3000-\u9fff\uff01-\uff5e]*[\u3040-\u30ff][\u3000-\u9fff\uff01-\uff5e]*$/],
  ['windows-1251', /^[А-ЯЁ]?[а-яё]{2,}$/],
  ['euc-jp', /^[\u3000-\u9fff]*[\u3040-\u30ff][\u3000-\u9fff]*$/],
  ['gbk', /^[\u3000-\u9fff\uff01-\uff5e]{2,}$/],
];

/** A guess at the encoding of text whose first bytes are not UTF-8. It goes in messages, and is never acted on. */
export function likelyEncoding(bytes: Buffer): string {
  // Western text has its accents one or two at a time.
  if (bytes.subarray(0, 4).filter((byte) => byte >= 0x80).length < 3) return 'windows-1252';
  const decodesTo = (encoding: string, words: RegExp): boolean => {
    try {
      return words.test(
        /^[^\0-\x7f]*/.exec(new TextDecoder(encoding).decode(bytes.subarray(0, 24), { stream: true }))?.[0] ?? '',
      );
    } catch {
      return false; // a Node built without these encodings
    }
  };
  const guess = SCRIPTS.find(([encoding, words]) => decodesTo(encoding, words))?.[0] ?? 'windows-1252';
  // Every Korean syllable is also a Chinese character in GBK.
  return guess === 'gbk' && decodesTo('euc-kr', /^[가-힣]+$/) ? 'euc-kr or gbk' : guess;
}
