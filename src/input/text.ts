import { JsonError, START } from '../errors/json-error.js';
import type { EngineText } from '../native/call.js';
import { kindOf, viewOf } from './bytes.js';
import { markOf } from './decoders.js';
import { type TextOrigin, transcode } from './transcode.js';

/** An input as the engine takes it. */
export interface Text extends EngineText {
  /** Set if the input was in another encoding. */
  readonly origin: TextOrigin | undefined;
  /** Set if the document is a value inside the text: gives that value's pointer. */
  readonly pointer: (() => string) | undefined;
}

export function wholeText(data: Uint8Array | string, mark: number, origin?: TextOrigin): Text {
  return { data, mark, isString: typeof data === 'string', start: mark, end: -1, origin, pointer: undefined };
}

export interface TextSettings {
  readonly strict: boolean;
  readonly encoding: string;
  readonly maxBytes: number;
}

export function tooLarge(maxBytes: number): JsonError {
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
  return wholeText(data, hasMark ? 3 : 0);
}

/** A mark wins over the `encoding` option, as it does in browsers. */
function decodedText(bytes: Uint8Array, settings: TextSettings): Text {
  const [encoding, start] = markOf(bytes) ?? [settings.encoding, 0];
  if (start > 0 && settings.strict) throw markForbidden(encoding);
  if (encoding === 'utf-8') return wholeText(bytes, start);
  const [utf8, origin] = transcode(bytes, start, encoding);
  return wholeText(utf8, 0, origin);
}

/** Checks an input's type and size, and deals with its byte-order mark and encoding. */
export function textOf(input: unknown, settings: TextSettings): Text {
  if (typeof input === 'string') return stringText(input, settings);
  const bytes = viewOf(input);
  if (bytes === undefined) throw new TypeError(`The input must be a string or bytes, but it is ${kindOf(input)}`);
  if (bytes.length > settings.maxBytes) throw tooLarge(settings.maxBytes);
  const first = bytes.length > 0 ? bytes[0] : 1;
  if (first >= 0xef || first === 0 || settings.encoding !== 'utf-8') return decodedText(bytes, settings);
  return wholeText(bytes, 0);
}
