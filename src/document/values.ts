// Builds the values of nodes.
import { ALWAYS_FITS, needAnyRoom } from '../native/room.js';
import { build, buildRanges } from '../parse/build.js';
import type { Settings } from '../parse/settings.js';
import type { Document } from './document.js';
import { Kind } from './tape.js';

/** Below this many, values are quicker built one by one than in one call to the engine. */
const FEW = 4;

/** What `parse` would give for the node's text. */
export function valueAt(document: Document, node: number, settings: Readonly<Settings>): unknown {
  const kind = document.kind(node);
  if (kind < Kind.Array && settings === document.settings && !settings.callsUser) {
    if (kind === Kind.String) return document.string(node);
    if (kind !== Kind.Number) return kind === Kind.Null ? null : kind === Kind.True;
    const number = document.number(node);
    if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
  }
  return build(document.textOf(node), settings);
}

/** Each may be too small to be weighed, so the heap is looked at after every so much text. */
function oneByOne(document: Document, nodes: readonly number[]): unknown[] {
  let unchecked = 0;
  return nodes.map((node) => {
    if (unchecked >= ALWAYS_FITS) {
      needAnyRoom('The values that the path selects', 'narrow it, use queryNodes');
      unchecked = 0;
    }
    if (nodes.length >= FEW) unchecked += document.end(node) - document.start(node);
    return valueAt(document, node, document.settings);
  });
}

export function valuesAt(document: Document, nodes: readonly number[]): unknown[] {
  const { settings } = document;
  if (nodes.length < FEW || settings.callsUser) return oneByOne(document, nodes);
  const bounds = new Uint32Array(2 * nodes.length);
  for (let i = 0; i < nodes.length; i++) {
    bounds[2 * i] = document.start(nodes[i]);
    bounds[2 * i + 1] = document.end(nodes[i]);
  }
  return buildRanges(document.textOf(0), bounds, settings);
}
