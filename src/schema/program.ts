// Compiles a schema's tree of types into the words that the engine checks with. See native/core/schema.h.
import { encodeWtf8 } from '../input/wtf8.js';
import { type Program, Shape } from '../native/shapes.js';

export enum Accepts {
  Null = 1,
  Boolean = 2,
  Number = 4,
  BigInt = 8,
  String = 16,
  Array = 32,
  Record = 64,
  Shape = 128,
  Unknown = 256,
  Raw = 512,
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly isRequired: boolean;
}

export interface Type {
  readonly accepts: number;
  /** Of an array's items or a record's values. */
  readonly inner: Type | undefined;
  readonly fields: readonly Field[] | undefined;
}

const TYPE_WORDS = 8;
const FIELD_WORDS = 4;
const READABLE_WORDS = 8;

class Compiler {
  readonly words: number[] = [];
  readonly shapes: Shape[] = [];
  readonly fieldNames = new Map<number, string>();
  private readonly places = new Map<Type, number>();

  /** Appends words, and returns the place of the first. */
  append(words: Iterable<number>): number {
    const place = this.words.length;
    for (const word of words) this.words.push(word);
    return place;
  }

  type(type: Type): number {
    const known = this.places.get(type);
    if (known !== undefined) return known;
    const place = this.append(new Uint32Array(TYPE_WORDS));
    this.places.set(type, place);
    const rest = type.fields ? this.shape(type.fields) : type.inner ? [this.type(type.inner)] : [];
    for (const [index, word] of [type.accepts, ...rest].entries()) this.words[place + index] = word;
    return place;
  }

  private shape(fields: readonly Field[]): number[] {
    const names = fields.map(({ name }) => encodeWtf8(name));
    const sieve = [0, 0];
    const fieldWords = fields.flatMap(({ type, isRequired }, number) => {
      const name = names[number];
      const bit = (name.length + 7 * (name[0] ?? 0x22)) % 64;
      sieve[bit >> 5] |= 1 << (bit & 31);
      const padded = new Uint32Array(Math.ceil(name.length / 4));
      name.copy(new Uint8Array(padded.buffer));
      return [this.append(padded), name.length, this.type(type), Number(isRequired)];
    });
    const first = this.append(fieldWords);
    for (const [number, { name }] of fields.entries()) this.fieldNames.set(first + number * FIELD_WORDS, name);
    const sorted = [...names.keys()].sort((a, b) => names[a].length - names[b].length || names[a].compare(names[b]));
    const required = fields.filter(({ isRequired }) => isRequired).length;
    const number = this.shapes.push(new Shape(fields.map(({ name }) => name))) - 1;
    return [number, first, this.append(sorted), fields.length, required, ...sieve];
  }
}

export function programOf(root: Type): Program {
  const compiler = new Compiler();
  compiler.type(root);
  compiler.append(new Uint32Array(READABLE_WORDS));
  return { words: Uint32Array.from(compiler.words), shapes: compiler.shapes, fieldNames: compiler.fieldNames };
}
