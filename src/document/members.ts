// An object's members by name. It keeps no strings and nothing on the JS heap, so an object may have any number.
import { encodeWtf8 } from '../input/wtf8.js';
import { arrayIndexOf, type Key } from './key.js';
import type { Nodes, Tape } from './tape.js';

const QUOTE = 0x22;

/** Whether a character that starts with this byte may be written otherwise than as its UTF-8: escaped, or in halves. */
export const isIndirect = (byte: number): boolean => byte === 0x5c || byte === 0xed;

// Secret, so that a text cannot aim at collisions.
const SEED = (Math.random() * 2 ** 32) | 0;
const MULTIPLIER = (Math.random() * 2 ** 32) | 0x40000001;

function mixed(hash: number, byte: number): number {
  const product = Math.imul(hash ^ byte, MULTIPLIER);
  return Math.imul(product ^ (product >>> 15), 0x2c1b3c6d);
}

const hashOf = (utf8: Uint8Array): number => utf8.reduce(mixed, SEED);

export class MemberTable {
  /** One for each name, in the order in which names first come: the member that wins under the policy. */
  private readonly members: Uint32Array;
  private readonly hashes: Int32Array;
  /** Open addressing: a place in `members` plus one, or 0. */
  private readonly slots: Uint32Array;
  private readonly shift: number;
  private count = 0;

  /** `written` is not empty. */
  constructor(
    private readonly tape: Tape,
    written: Nodes,
  ) {
    const { length } = written;
    this.shift = Math.clz32(length + (length >>> 1));
    const memory = new Uint32Array(2 * length + 2 ** (32 - this.shift));
    this.members = memory.subarray(0, length);
    this.hashes = new Int32Array(memory.buffer, 4 * length, length);
    this.slots = memory.subarray(2 * length);
    for (let index = 0; index < length; index++) this.add(written[index]);
  }

  find(key: Key): number | undefined {
    const { slots, members } = this;
    const hash = hashOf(key.bytes ?? encodeWtf8(key.name));
    for (let at = hash >>> this.shift; slots[at] !== 0; at = (at + 1) & (slots.length - 1)) {
      const place = slots[at] - 1;
      if (this.hashes[place] === hash && this.tape.spells(members[place] - 1, key)) return members[place];
    }
    return undefined;
  }

  /** The members as JS orders them: those with array indexes ascending, and then the others. */
  inOrder(): Uint32Array {
    const members = this.members.subarray(0, this.count);
    let indexed = 0;
    for (const member of members) if (this.indexOf(member) >= 0) indexed++;
    const ordered = members.slice();
    if (indexed === 0) return ordered;
    // Each pair is sorted as one 64-bit number, whose high half is the index.
    const pairs = new Uint32Array(2 * indexed);
    let paired = 0;
    let named = indexed;
    for (const member of members) {
      const index = this.indexOf(member);
      if (index < 0) {
        ordered[named++] = member;
      } else {
        pairs[paired++] = member;
        pairs[paired++] = index;
      }
    }
    new BigUint64Array(pairs.buffer).sort();
    for (let place = 0; place < indexed; place++) ordered[place] = pairs[2 * place];
    return ordered;
  }

  private indexOf(member: number): number {
    const first = this.tape.bytes[this.tape.start(member - 1) + 1];
    return (first >= 0x30 && first <= 0x39) || first === 0x5c ? arrayIndexOf(this.tape.keyOf(member)) : -1;
  }

  private add(member: number): void {
    const { tape, slots, members } = this;
    const hash = this.hashOfKey(member);
    let at = hash >>> this.shift;
    for (; slots[at] !== 0; at = (at + 1) & (slots.length - 1)) {
      const place = slots[at] - 1;
      if (this.hashes[place] !== hash || tape.keyOf(members[place]) !== tape.keyOf(member)) continue;
      if (!tape.policy.firstKeyWins) members[place] = member;
      return;
    }
    members[this.count] = member;
    this.hashes[this.count] = hash;
    slots[at] = ++this.count;
  }

  private hashOfKey(member: number): number {
    const { bytes } = this.tape;
    let hash = SEED;
    for (let at = this.tape.start(member - 1) + 1; bytes[at] !== QUOTE; at++) {
      if (isIndirect(bytes[at])) return hashOf(encodeWtf8(this.tape.keyOf(member)));
      hash = mixed(hash, bytes[at]);
    }
    return hash;
  }
}
