// What a column sends to the database: its value, or for a reference the values of the other table's natural key.
import { Kind, NONE, type Tape } from '../../document/tape.js';
import { shortened } from '../../errors/printable.js';
import { parse } from '../../parse/parse.js';
import { type ColumnPlan, encodingOf, isWholeNumber, type TablePlan } from '../config/model.js';
import { BadValue, type Transformation } from '../config/transformations.js';
import { named } from '../errors.js';
import { arrayAt, type Cells, jsonAt, textAt } from './cells.js';
import { PathTree } from './path-tree.js';

/** Writes a column's cells from a node, which may be NONE. */
export type Writer = (tape: Tape, node: number) => void;

const KIND_NAMES = ['number', 'string', 'null', 'boolean', 'boolean', 'array', 'object'];

export const isNull = (tape: Tape, node: number): boolean => node === NONE || tape.kind(node) === Kind.Null;

/** The plain columns whose values stand for this one, each with its table. */
export function fieldsOf(table: TablePlan, column: ColumnPlan): [TablePlan, ColumnPlan][] {
  const target = column.reference?.table;
  return target ? target.naturalKey.flatMap((part) => fieldsOf(target, part)) : [[table, column]];
}

function inputOf({ name, input }: Transformation, tape: Tape, node: number): unknown {
  const kind = tape.kind(node);
  if (input === 'string' && kind < Kind.Array) return textAt(tape, node);
  if (input === 'any' || input === KIND_NAMES[kind])
    return kind === Kind.String ? tape.string(node) : parse(jsonAt(tape, node), { bigInts: 'bigint' });
  throw new BadValue(
    `the transformation ${shortened(name)} takes a ${input}, but the value is a JSON ${KIND_NAMES[kind]}`,
  );
}

/** Makes the writers of one table. */
export class Writers {
  /** Whether any column's path has led to a value. */
  hasFound = false;
  /** The node of the record that holds the rows at hand. */
  record = NONE;
  private readonly inRows = new PathTree();
  private readonly inRecords = new PathTree();
  /** The last result of each transformation, which the columns of its several outputs share. */
  private readonly results = new Map<Transformation, { tape?: Tape; node?: number; value?: unknown }>();

  constructor(private readonly cells: Cells) {}

  /** From a row's node. `ifNull` is why the value must be there, if it must. */
  column(column: ColumnPlan, ifNull?: string): Writer {
    const { all } = column.path;
    const one = column.path.steps && (column.isFromRecord ? this.inRecords : this.inRows).finder(column.path.steps);
    const write = this.value(column, ifNull);
    const encoding = encodingOf(column.type);
    const takesList = encoding !== 'text' && !column.reference && !column.transformation;
    // Most columns are such, and are worth a call less.
    if (one && encoding === 'text' && !column.isFromRecord && !column.reference && !column.transformation) {
      const { cells } = this;
      const isWhole = isWholeNumber(column.type);
      return (tape, row) => {
        const node = one(tape, row);
        if (node !== NONE) this.hasFound = true;
        if (node === NONE || !(isWhole ? cells.addWhole(tape, node) : cells.addScalar(tape, node))) write(tape, node);
      };
    }
    return (tape, row) => {
      const from = column.isFromRecord ? this.record : row;
      if (one) {
        const node = one(tape, from);
        this.hasFound ||= node !== NONE;
        return write(tape, node);
      }
      const nodes = all(tape, from);
      this.hasFound ||= nodes.length > 0;
      if (takesList) {
        const json = (): string => `[${nodes.map((node) => jsonAt(tape, node)).join(',')}]`;
        return this.cells.addText(encoding === 'json' ? json() : arrayAt(tape, nodes, encoding));
      }
      if (nodes.length > 1) throw new BadValue(`its jsonPath selects ${nodes.length} values, and the column takes one`);
      write(tape, nodes[0] ?? NONE);
    };
  }

  /** From the value's own node. */
  value(column: ColumnPlan, ifNull?: string, transformation = column.transformation ?? null): Writer {
    const { cells } = this;
    const target = column.reference?.table;
    const fields = target ? fieldsOf(target, column).map(([, field]) => field) : [column];
    const encodings = fields.map(({ type }) => encodingOf(type));
    const addNulls = (): void => {
      if (ifNull) throw new BadValue(ifNull);
      for (const _ of fields) cells.addNull();
    };
    const isWhole = isWholeNumber(column.type);
    const addPlain: Writer = (tape, node) => {
      if (!isWhole || !cells.addWhole(tape, node)) cells.addNode(tape, node, encodings[0]);
    };
    let write = target && !transformation ? this.key(target) : addPlain;
    if (transformation) {
      const { outputs } = transformation;
      const transform = this.transformer(transformation);
      // A reference takes the outputs that are named as the key's columns, or else them all.
      const places = fields.map(({ name }, at) => (outputs?.includes(name) ? outputs.indexOf(name) : at));
      if (fields.length === 1 && outputs?.includes(column.name)) places[0] = outputs.indexOf(column.name);
      write = (tape, node) => {
        const result = transform(tape, node);
        if (result === null || result === undefined) return addNulls();
        if (!outputs && fields.length === 1) return cells.addValue(result, encodings[0]);
        if (!Array.isArray(result))
          throw new BadValue(`the transformation has to give a list of ${fields.length} values`);
        for (const [at, place] of places.entries()) {
          const part = result[place] ?? null;
          if (part === null && (ifNull || fields.length > 1))
            throw new BadValue(ifNull ?? 'a part of the key is missing');
          cells.addValue(part, encodings[at]);
        }
      };
    }
    return (tape, node) => (isNull(tape, node) ? addNulls() : write(tape, node));
  }

  /** From a reference: the key's value, a list of its values, or an object like the table's own rows. */
  key({ name, naturalKey }: TablePlan): Writer {
    const lacks = (part: ColumnPlan): string => `the reference lacks ${named(part.name)}, of the key of ${named(name)}`;
    const fromRow = naturalKey.map((part) => this.column(part, lacks(part)));
    // A value that is given by itself is past any split, but is tidied as the key's own values are.
    const fromValue = naturalKey.map((part) =>
      this.value(part, lacks(part), part.transformation?.outputs ? null : part.transformation),
    );
    const isValueAList =
      naturalKey.length === 1 && (naturalKey[0].reference || encodingOf(naturalKey[0].type) !== 'text');
    return (tape, node) => {
      const kind = tape.kind(node);
      if (kind === Kind.Object) {
        for (const write of fromRow) write(tape, node);
        return;
      }
      const parts = kind === Kind.Array && !isValueAList ? tape.children(node) : [node];
      if (parts.length !== naturalKey.length) {
        const key = naturalKey.map((part) => named(part.name)).join(', ');
        throw new BadValue(
          `the key of ${named(name)} is ${key}, but the reference has ${parts.length} ${parts.length === 1 ? 'value' : 'values'}`,
        );
      }
      for (let at = 0; at < parts.length; at++) fromValue[at](tape, parts[at]);
    };
  }

  private transformer(transformation: Transformation): (tape: Tape, node: number) => unknown {
    const last = this.results.get(transformation) ?? {};
    this.results.set(transformation, last);
    return (tape, node) => {
      if (last.tape !== tape || last.node !== node) {
        last.value = transformation.apply(inputOf(transformation, tape, node));
        last.tape = tape;
        last.node = node;
      }
      return last.value;
    };
  }
}
