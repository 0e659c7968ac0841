// Checks what a schema cannot: that names fit PostgreSQL and refer to something.
import { MOST_COLUMNS } from '../../tables/formats/sql/layout.js';
import { configError, keyOf, named, unstorable } from '../errors.js';
import { type ColumnPlan, GENERATED_ID, type TablePlan } from './model.js';
import { loadOrder } from './order.js';
import { pathOfKey, selectionOf } from './paths.js';
import { transformationsOf, type UserSteps } from './transformations.js';
import type { ColumnConfig, LoadConfig, RelationshipConfig, TableConfig } from './types.js';

const NAME_BYTES = 63;
const FROM_RECORD = /^\^(?=$|[.[])/;
const SYSTEM_COLUMN = /^(tableoid|[xc]min|[xc]max|ctid)$/;

// A type's name, and nothing that could make more of the statement: no quotes, and only the words that types have.
const WORD = '(precision|varying|char|character|with|without|time|zone|year|month|day|hour|minute|second|to)';
const MODIFIER = String.raw`( ?\( ?-?\w+( ?, ?-?\w+)* ?\))?`;
const TYPE = new RegExp(String.raw`^[a-z_]\w*(\.[a-z_]\w*)?${MODIFIER}( ${WORD}${MODIFIER})*( ?\[\d*\])*$`, 'i');

/** The tables in their order, and the junctions. */
export interface Plan {
  readonly tables: readonly TablePlan[];
  readonly junctions: readonly TablePlan[];
}

function checkName(name: string, key: string): void {
  const reason = name === '' ? 'must not be empty' : unstorable(name);
  if (reason) throw configError(key, reason);
  if (Buffer.byteLength(name) > NAME_BYTES)
    throw configError(
      key,
      `makes a name of more than ${NAME_BYTES} bytes, which PostgreSQL would cut off: ${named(name)}`,
    );
}

function checkTableName(name: string, key: string): void {
  checkName(name, key);
  if (/^(pg_|jsonlane_(rows|keys)_\d+$)/.test(name)) throw configError(key, 'has a name that is kept for the system');
}

function checkedType(given: string, key: string): string {
  const type = given.trim().replace(/\s+/g, ' ');
  if (/^(small|big)?serial\d?$/i.test(type))
    throw configError(key, 'is a serial, which generatedPK takes the place of');
  if (TYPE.test(type)) return type;
  throw configError(key, 'must be a type and no more, such as TEXT, NUMERIC(10,2) or INT[]');
}

function pick<T>(all: ReadonlyMap<string, T>, name: string, key: string, what: string): T {
  if (all.has(name)) return all.get(name) as T;
  const some = [...all.keys()].slice(0, 20).map(named).join(', ');
  throw configError(key, `names ${named(name)}, which is not among the ${what}: ${some}`);
}

const byName = <T extends { name: string }>(all: readonly T[]) => new Map(all.map((item) => [item.name, item]));

class Planner {
  private readonly transformation: ReturnType<typeof transformationsOf>;
  private readonly tables: Map<string, TablePlan>;

  constructor(
    private readonly config: LoadConfig,
    steps: UserSteps,
  ) {
    this.transformation = transformationsOf(config.transformations ?? {}, steps);
    this.tables = byName(Object.entries(config.tables).map(([name, table]) => this.table(name, table)));
  }

  plan(): Plan {
    const { config, tables } = this;
    for (const { name, columns } of tables.values()) {
      for (const [at, { references }] of config.tables[name].columns.entries())
        if (references) columns[at].reference = this.reference(references, `${columns[at].key}.references`);
    }
    const all = new Map(tables);
    const junctions = (config.relationships ?? []).map((relationship, at) => {
      const junction = this.junction(relationship, keyOf('relationships', at));
      if (all.has(junction.name))
        throw configError(`${junction.key}.table`, `names ${named(junction.name)}, which is taken`);
      all.set(junction.name, junction);
      return junction;
    });
    const given = (config.globalOptions?.loadOrder ?? [])
      .map((name, at) => pick(all, name, keyOf('globalOptions.loadOrder', at), 'tables'))
      .filter(({ links }) => !links);
    return { tables: loadOrder([...tables.values()], given), junctions };
  }

  private table(name: string, config: TableConfig): TablePlan {
    const key = keyOf('tables', name);
    checkTableName(name, key);
    const { source = name, rootPath, generatedPK = true, naturalKey = [], batchSize } = config;
    pick(new Map(Object.entries(this.config.dataSources)), source, `${key}.source`, 'dataSources');
    if (config.columns.length >= MOST_COLUMNS)
      throw configError(`${key}.columns`, "has too many: PostgreSQL allows 1,600, and one is for the row's number");
    const columns = config.columns.map((column, at) => this.column(column, keyOf(`${key}.columns`, at)));
    const firsts = byName(columns.toReversed());
    for (const column of columns) {
      if (firsts.get(column.name) !== column) throw configError(`${column.key}.name`, 'is that of an earlier column');
      if (generatedPK && column.name === GENERATED_ID)
        throw configError(
          `${column.key}.name`,
          'is that of the generated key. Set generatedPK to false, or rename it and give it a jsonPath',
        );
    }
    return {
      ...{ name, key, source, columns, batchSize, hasGeneratedId: generatedPK },
      rows: rootPath === undefined ? undefined : selectionOf(rootPath, `${key}.rootPath`),
      naturalKey: naturalKey.map((part, at) => {
        const column = pick(byName(columns), part, keyOf(`${key}.naturalKey`, at), 'columns');
        if (/^json$/i.test(column.type))
          throw configError(`${column.key}.type`, 'cannot be compared, as a key has to be. Use JSONB');
        return column;
      }),
    };
  }

  private column(
    { name, type, jsonPath, unique = false, transform, references }: ColumnConfig,
    key: string,
  ): ColumnPlan {
    checkName(name, `${key}.name`);
    if (SYSTEM_COLUMN.test(name)) throw configError(`${key}.name`, "is that of one of PostgreSQL's own columns");
    const transformation = transform === undefined ? undefined : this.transformation(transform, `${key}.transform`);
    if (transformation?.outputs?.includes(name) === false && !references)
      throw configError(
        `${key}.transform`,
        `has no output ${named(name)}, but only ${transformation.outputs.map(named).join(', ')}`,
      );
    return {
      ...{ name, key, transformation, isUnique: unique, reference: undefined },
      type: checkedType(type, `${key}.type`),
      isFromRecord: FROM_RECORD.test(jsonPath ?? ''),
      path: selectionOf(jsonPath?.replace(FROM_RECORD, '$') ?? pathOfKey(name), `${key}.jsonPath`),
    };
  }

  private reference({ table: name, column: given }: NonNullable<ColumnConfig['references']>, key: string) {
    const table = pick(this.tables, name, `${key}.table`, 'tables');
    if (table.naturalKey.length === 0)
      throw configError(`${key}.table`, `names ${named(name)}, which has no naturalKey to find its rows by`);
    const unique = [
      ...(table.hasGeneratedId ? [GENERATED_ID] : []),
      ...(table.naturalKey.length === 1 ? [table.naturalKey[0].name] : []),
    ];
    const column = given ?? unique.at(0);
    if (column === undefined)
      throw configError(`${key}.column`, `is missing, and the key of ${named(name)} is several columns`);
    unique.push(...table.columns.filter(({ isUnique }) => isUnique).map((found) => found.name));
    pick(new Map(unique.map((found) => [found, found])), column, `${key}.column`, `unique columns of ${named(name)}`);
    return { table, column };
  }

  private junction(config: RelationshipConfig, key: string): TablePlan {
    const { left, right, table: name = `${left}_${right}`, jsonPath = pathOfKey(right) } = config;
    const side = (which: 'left' | 'right'): ColumnPlan => {
      const at = `${key}.${which}`;
      const table = pick(this.tables, config[which], at, 'tables');
      const { hasGeneratedId, naturalKey } = table;
      if (naturalKey.length === 0 && which === 'right')
        throw configError(at, `names ${named(table.name)}, which has no naturalKey to find its rows by`);
      if (!hasGeneratedId && naturalKey.length !== 1)
        throw configError(at, `names ${named(table.name)}, which needs a primary key of one column`);
      const target = hasGeneratedId ? { name: GENERATED_ID, type: 'bigint' } : naturalKey[0];
      const own = `${which === 'right' && left === right ? 'related_' : ''}${table.name}_${target.name}`;
      return {
        ...this.column({ name: own, type: target.type, jsonPath: '$' }, at),
        reference: { table, column: target.name },
      };
    };
    const columns = [side('left'), side('right')];
    checkTableName(name, `${key}.table`);
    const { source, rows } = this.tables.get(left) as TablePlan;
    const links = selectionOf(jsonPath, `${key}.jsonPath`);
    return {
      name,
      key,
      source,
      rows,
      links,
      columns,
      naturalKey: columns,
      hasGeneratedId: false,
      batchSize: undefined,
    };
  }
}

export const planOf = (config: LoadConfig, steps: UserSteps): Plan => new Planner(config, steps).plan();
