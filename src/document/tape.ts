// Reads the node tape: an index of a valid text, in which a *node* is the place of a value's first word.
// native/core/sinks/node_sink.h writes it.
//
//   a scalar      offset
//   an array      offset of `[`, the node after it, items…, offset of `]`
//   an object     offset of `{`, the node after it, (offset of the key, value)…, offset of `}`
//
// Objects are seen as `parse` would build them: in its order, and with duplicate and removed keys resolved.
import type { KeyPolicy } from '../native/objects.js';
import { Key } from './key.js';
import { isIndirect, MemberTable } from './members.js';
import { bareEnd, numberAt, stringAt, stringEnd } from './scalars.js';

export enum Kind {
  Number,
  String,
  Null,
  False,
  True,
  Array,
  Object,
}

/** What a look-up gives when there is nothing there. */
export const NONE = -1;

/** A list of nodes, which may be shared. */
export type Nodes = ArrayLike<number> & Iterable<number>;

const KINDS = new Uint8Array(256);
for (const [kind, first] of [...'0"nft[{'].entries()) KINDS[first.charCodeAt(0)] = kind;

/** A container with more children than this remembers them, so that reading them all one by one stays linear. */
const FEW = 48;
const SCANS_BEFORE_TABLE = 8;

/** A longer list of children is kept outside the JS heap, since V8 aborts the process when that is full. */
const MOST_ON_HEAP = 1 << 10;

/** Roughly, in words of the JS heap. Past this, what is known of all but the longest containers is forgotten. */
const MOST_REMEMBERED = 1 << 19;
const WORDS_FOR_EACH = 128;

/** In words of the tape. */
const NEVER_FORGOTTEN = 1 << 16;

const PROTO = new Key('__proto__');
const CONSTRUCTOR = new Key('constructor');
const PROTOTYPE = new Key('prototype');

// For spotting equal keys in one small object: hashes, by their low bits, stamped with the round that stored them.
const seenHashes = new Int32Array(256);
const seenRounds = new Float64Array(256);
let round = 0;

/** What is remembered of a large container. */
interface Large {
  written?: Nodes;
  resolved?: Nodes;
  table?: MemberTable;
  isFlat?: boolean;
  scans: number;
}

export class Tape {
  private large: Map<number, Large> | undefined = undefined;
  private rememberedWords = 0;

  constructor(
    readonly bytes: Buffer,
    readonly words: Uint32Array,
    readonly policy: KeyPolicy,
  ) {}

  kind(node: number): Kind {
    return KINDS[this.bytes[this.words[node]]];
  }

  /** The node after this one and all that is in it. */
  next(node: number): number {
    return (this.bytes[this.words[node]] | 0x20) === 0x7b ? this.words[node + 1] : node + 1;
  }

  /** Where its text starts and ends in `bytes`. */
  start(node: number): number {
    return this.words[node];
  }

  end(node: number): number {
    const kind = this.kind(node);
    if (kind >= Kind.Array) return this.words[this.words[node + 1] - 1] + 1;
    return (kind === Kind.String ? stringEnd : bareEnd)(this.bytes, this.words[node]);
  }

  string(node: number): string {
    return stringAt(this.bytes, this.words[node]);
  }

  number(node: number): number {
    return numberAt(this.bytes, this.words[node]);
  }

  /** The key of a node that is an object's member. */
  keyOf(member: number): string {
    return this.string(member - 1);
  }

  /** Whether a string node is this text. It decodes nothing, unless escapes are involved. */
  spells(node: number, { bytes: wanted, name }: Key): boolean {
    if (wanted === undefined) return this.string(node) === name;
    const { bytes } = this;
    const start = this.words[node] + 1;
    let same = 0;
    while (same < wanted.length && bytes[start + same] === wanted[same]) same++;
    if (same === wanted.length) return bytes[start + same] === 0x22;
    return isIndirect(bytes[start + same]) && this.string(node) === name;
  }

  /** The member of an object, or NONE. */
  member(object: number, key: Key): number {
    const found = this.findMember(object, key);
    return found !== NONE && this.policy.removesProtoKeys && this.isRemoved(key.name, found) ? NONE : found;
  }

  /** The item of an array, or NONE. A negative index counts from the end. */
  item(array: number, index: number): number {
    if ((index < 0 || index > FEW) && this.isFlat(array)) {
      const end = this.words[array + 1] - 1;
      const node = index < 0 ? end + index : array + 2 + index;
      return node >= array + 2 && node < end ? node : NONE;
    }
    // Listing the items costs several walks over them, so the first few far reads walk instead.
    if (index < 0 || (index > FEW && this.isOftenScanned(array))) {
      const items = this.written(array);
      const place = index < 0 ? index + items.length : index;
      return place >= 0 && place < items.length ? items[place] : NONE;
    }
    const end = this.words[array + 1] - 1;
    let node = array + 2;
    for (let left = index; left > 0 && node < end; left--) node = this.next(node);
    return node < end ? node : NONE;
  }

  /** An array's items or an object's members, and none for a scalar. */
  children(node: number): Nodes {
    const kind = this.kind(node);
    if (kind < Kind.Array) return [];
    const written = this.written(node);
    if (kind === Kind.Array) return written;
    if (written.length <= FEW) return this.areKeysPlain(written) ? written : this.resolve(written);
    const large = this.remembered(node);
    large.resolved ??= this.areKeysPlain(written) ? written : this.resolve(written);
    return large.resolved;
  }

  /** A container's children as the text has them, duplicates included, so in ascending order. */
  written(container: number): Nodes {
    const known = this.recalled(container)?.written;
    if (known) return known;
    const step = this.kind(container) === Kind.Object ? 1 : 0;
    const end = this.words[container + 1] - 1;
    const nodes: number[] = [];
    let at = container + 2;
    for (; at < end && nodes.length < MOST_ON_HEAP; at = this.next(at + step)) nodes.push(at + step);
    const all = at < end ? this.offHeap(container + 2, end, step) : nodes;
    if (all.length <= FEW) return all;
    this.remembered(container).written = all;
    if (all === nodes) this.rememberedWords += all.length;
    return all;
  }

  private offHeap(start: number, end: number, step: number): Uint32Array {
    let count = 0;
    for (let at = start; at < end; at = this.next(at + step)) count++;
    const nodes = new Uint32Array(count);
    for (let at = start, index = 0; at < end; at = this.next(at + step)) nodes[index++] = at + step;
    return nodes;
  }

  /** True only for a large array of scalars, which take a word each. It may be false if a string holds a bracket. */
  private isFlat(array: number): boolean {
    if (this.words[array + 1] - array <= FEW) return false;
    const large = this.remembered(array);
    if (large.isFlat === undefined) {
      const inside = this.bytes.subarray(this.start(array) + 1, this.end(array));
      large.isFlat =
        this.kind(array + 2) < Kind.Array &&
        inside.length < 2 ** 31 &&
        !inside.includes(0x5b) &&
        !inside.includes(0x7b);
    }
    return large.isFlat;
  }

  private isOftenScanned(container: number): boolean {
    return this.words[container + 1] - container > FEW && ++this.remembered(container).scans >= SCANS_BEFORE_TABLE;
  }

  private recalled(container: number): Large | undefined {
    return this.words[container + 1] - container > FEW ? this.large?.get(container) : undefined;
  }

  private remembered(container: number): Large {
    this.large ??= new Map();
    const known = this.large.get(container);
    if (known) return known;
    this.rememberedWords += WORDS_FOR_EACH;
    if (this.rememberedWords > MOST_REMEMBERED) {
      this.large = new Map([...this.large].filter(([node]) => this.words[node + 1] - node > NEVER_FORGOTTEN));
      this.rememberedWords = 0;
    }
    const large = { scans: 0 };
    this.large.set(container, large);
    return large;
  }

  private findMember(object: number, key: Key): number {
    const table = this.recalled(object)?.table;
    if (table) return table.find(key) ?? NONE;
    const { bytes, words } = this;
    const first = key.bytes?.length ? key.bytes[0] : -1;
    const end = words[object + 1] - 1;
    let found = NONE;
    let count = 0;
    for (let at = object + 2; at < end; at = this.next(at + 1), count++) {
      const byte = bytes[words[at] + 1];
      if (byte !== first && !isIndirect(byte) && first >= 0) continue;
      if ((found === NONE || !this.policy.firstKeyWins) && this.spells(at, key)) found = at + 1;
    }
    if (count > FEW && ++this.remembered(object).scans >= SCANS_BEFORE_TABLE) {
      this.remembered(object).table = new MemberTable(this, this.written(object));
    }
    return found;
  }

  private isRemoved(name: string, member: number): boolean {
    if (name !== 'constructor') return name === '__proto__';
    return this.kind(member) === Kind.Object && this.findMember(member, PROTOTYPE) !== NONE;
  }

  /** True only if these members are already as `parse` has them. It may be false although they are. */
  private areKeysPlain(members: Nodes): boolean {
    if (members.length > seenHashes.length / 2) return false;
    const { bytes, words } = this;
    round++;
    for (const member of members) {
      let at = words[member - 1] + 1;
      const first = bytes[at];
      if (first >= 0x30 && first <= 0x39) return false;
      if (this.policy.removesProtoKeys && (first === 0x5f || first === 0x63)) return false;
      let hash = 0;
      for (const end = words[member]; at < end && bytes[at] !== 0x22; at++) {
        if (bytes[at] === 0x5c) return false;
        hash = (Math.imul(hash, 31) + bytes[at]) | 0;
      }
      let place = Math.imul(hash, 0x9e3779b1) >>> 24;
      for (; seenRounds[place] === round; place = (place + 1) & 255) if (seenHashes[place] === hash) return false;
      seenRounds[place] = round;
      seenHashes[place] = hash;
    }
    return true;
  }

  private resolve(members: Nodes): Nodes {
    const table = new MemberTable(this, members);
    const ordered = table.inOrder();
    if (!this.policy.removesProtoKeys) return ordered;
    const removed = [PROTO, CONSTRUCTOR].map((key) => {
      const member = table.find(key);
      return member !== undefined && this.isRemoved(key.name, member) ? member : NONE;
    });
    return ordered.filter((member) => !removed.includes(member));
  }
}
