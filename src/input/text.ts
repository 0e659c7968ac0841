import { JsonError, START } from '../errors/json-error.js';
import { kindOf, viewOf } from './bytes.js';
import { markOf } from './decoders.js';
import { Transcoded } from './transcode.js';

/** An input as the engine takes it. */
export interface Text {
  /** UTF-8, or a string. */
  readonly data: Uint8Array | string;
  /** The bytes of UTF-8 to skip: a byte-order mark. */
  readonly start: number;
  /** Set if the input was in another encoding. */
  readonly origin: Transcoded | undefined;
}

export interface TextSettings {
  readonly strict: boolean;
  readonly encoding: string;
  readonly maxBytes: number;
}

function tooLarge(maxBytes: number): JsonError {
  return new JsonError('SIZE_LIMIT', `The input is larger than the ${maxBytes} bytes that \`maxBytes\` allows`, START);
}

export function markForbidden(encoding: string): JsonError {
  const reason = `The input starts with a ${encoding.toUpperCase()} byte-order mark, which the \`strict\` option forbids`;
  return new JsonError('INVALID_UTF8', reason, START);
}

function stringText(data: string, { strict, maxBytes }: TextSettings): Text {
  if (data.length * 3 > maxBytes && (data.length > maxBytes || Buffer.byteLength(data) > maxBytes))
    throw tooLarge(maxBytes);
  const hasMark = data.length > 0 && data.charCodeAt(0) === 0xfeff;
  if (hasMark && strict) throw markForbidden('Unicode');
  return { data, start: hasMark ? 3 : 0, origin: undefined };
}

/** A mark wins over the `encoding` option, as it does in browsers. */
function decodedText(bytes: Uint8Array, settings: TextSettings): Text {
  const [encoding, start] = markOf(bytes) ?? [settings.encoding, 0];
  if (start > 0 && settings.strict) throw markForbidden(encoding);
  if (encoding === 'utf-8') return { data: bytes, start, origin: undefined };
  const origin = new Transcoded(bytes, start, encoding);
  return { data: origin.utf8, start: 0, origin };
}

/** Checks an input's type and size, and deals with its byte-order mark and encoding. */
export function textOf(input: unknown, settings: TextSettings): Text {
  if (typeof input === 'string') return stringText(input, settings);
  const bytes = viewOf(input);
  if (bytes === undefined) throw new TypeError(`The input must be a string or bytes, but it is ${kindOf(input)}`);
  if (bytes.length > settings.maxBytes) throw tooLarge(settings.maxBytes);
  const first = bytes.length > 0 ? bytes[0] : 1;
  if (first >= 0xef || first === 0 || settings.encoding !== 'utf-8') return decodedText(bytes, settings);
  return { data: bytes, start: 0, origin: undefined };
}
