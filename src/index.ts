export type { JsonNode } from './document/json-node.js';
export { parseLazy } from './document/parse-lazy.js';
export { JsonError, type JsonErrorCode } from './errors/json-error.js';
export type { Input } from './input/bytes.js';
export {
  getImplementation,
  type Implementation,
  type ImplementationName,
  listImplementations,
  setImplementation,
} from './native/kernels.js';
export type { ParseOptions, Reviver } from './parse/options.js';
export { type ParseResult, parse, tryParse } from './parse/parse.js';
export type { SaxHandlers } from './sax/handlers.js';
export { type SaxOptions, SaxParser } from './sax/sax-parser.js';
export { type Schema, schema } from './schema/schema.js';
export type { Infer } from './schema/types.js';
export { type FileRange, type FileSource, file } from './stream/file.js';
export type { Envelope, Progress, RecordStream, StreamOptions } from './stream/options.js';
export { createParseStream, parseAsync, parseMany, parseStream } from './stream/parse-stream.js';
export type { Source } from './stream/source.js';
export { type MinifyOptions, minify, type PrettifyOptions, prettify } from './text/format.js';
export { stringify } from './text/stringify.js';
export { findInvalidUtf8, validateUtf8 } from './text/utf8.js';
export { isValid, validate } from './text/validate.js';
export { JsonWriter, type JsonWriterOptions } from './writer/json-writer.js';
