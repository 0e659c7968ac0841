// Names for tables' files that stay in their folder, and that differ on any disk.
import { legalNames } from './formats/legal-names.js';

/** What a path, Windows or a terminal would take for more than a character. */
const UNSAFE = /[<>:"/\\|?*\p{Cc}\p{Cs}\p{Cf}\p{Zl}\p{Zp}]/gu;
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³])(?= *(\.|$))/i;

/** Most disks allow 255 bytes. */
const MOST_BYTES = 200;

function legal(name: string): string {
  // macOS takes the composed and decomposed forms for one name. A dot would hide a file, and a dash make it a flag.
  return name
    .replace(UNSAFE, '_')
    .normalize('NFC')
    .replace(/^[-. ]/, '_')
    .replace(DEVICE, '$&_');
}

export function fileNames(tableNames: readonly string[], extension: string): string[] {
  const limit = { most: MOST_BYTES, sizeOf: (text: string) => Buffer.byteLength(text) };
  return legalNames(tableNames, { legal, isCaseBlind: true, limit }).map((name) => `${name}.${extension}`);
}
