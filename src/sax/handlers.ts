import { shortened } from '../errors/printable.js';
import { kindOf } from '../input/bytes.js';
import { type Listeners, skip } from '../native/events.js';

/**
 * What a {@link SaxParser} calls, in the order of the text. Each is optional, and is called as a method.
 *
 * @example
 * const handlers: SaxHandlers = { onKey: (key) => console.log(key) };
 */
export interface SaxHandlers {
  onObjectStart?: (() => void) | undefined;
  /** A whole key, unescaped. A duplicate is presented like any other. */
  onKey?: ((key: string) => void) | undefined;
  onObjectEnd?: (() => void) | undefined;
  onArrayStart?: (() => void) | undefined;
  onArrayEnd?: (() => void) | undefined;
  /** A string value, unescaped. One of over 64 KiB comes in pieces, and `last` is true only for the final one. */
  onString?: ((piece: string, last: boolean) => void) | undefined;
  /** A number as it was written. */
  onNumber?: ((text: string) => void) | undefined;
  onBoolean?: ((value: boolean) => void) | undefined;
  onNull?: (() => void) | undefined;
}

const NAMES: readonly (keyof SaxHandlers)[] = [
  'onObjectStart',
  'onKey',
  'onObjectEnd',
  'onArrayStart',
  'onArrayEnd',
  'onString',
  'onNumber',
  'onBoolean',
  'onNull',
];

/** @internal Checks the handlers. The object may hold other things too, but a name like a handler's is a mistake. */
export function listenersOf(handlers: unknown): Listeners {
  if (typeof handlers !== 'object' || handlers === null || Array.isArray(handlers)) {
    throw new TypeError(`The handlers must be an object, but they are ${kindOf(handlers)}`);
  }
  const unknown = Object.keys(handlers).find((name) => /^on[A-Z]/.test(name) && !NAMES.includes(name as never));
  if (unknown !== undefined) {
    throw new TypeError(`Unknown handler \`${shortened(unknown, 40)}\`. The handlers are: ${NAMES.join(', ')}`);
  }
  const listenerFor = (name: keyof SaxHandlers): unknown => {
    const handler = (handlers as SaxHandlers)[name];
    if (handler === undefined) return skip;
    if (typeof handler === 'function') return handler.bind(handlers);
    throw new TypeError(`The \`${name}\` handler must be a function, but it is ${kindOf(handler)}`);
  };
  return Object.fromEntries(NAMES.map((name) => [name, listenerFor(name)])) as unknown as Listeners;
}
