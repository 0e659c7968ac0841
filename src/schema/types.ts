// The types of typed parsing. Nothing here exists at run time.
import type { Schema } from './schema.js';

interface Scalars {
  string: string;
  number: number;
  boolean: boolean;
  bigint: bigint;
  unknown: unknown;
  raw: string;
}

/** What `schema` takes: the name of a type, `[item]` for an array, an object of fields, or another schema. */
export type Description =
  keyof Scalars | Schema<unknown> | readonly [Description] | { readonly [key: string]: Description };

type Unescaped<K> = K extends `${infer Name}\\?` ? `${Name}?` : K;
type OptionalName<K> = K extends `${string}\\?` ? never : K extends `${infer Name}?` ? Unescaped<Name> : never;
type RequiredName<K> = [OptionalName<K>] extends [never] ? Unescaped<K> : never;
type Flat<T> = { [K in keyof T]: T[K] } & {};

/** The type of the values that fit a description. */
export type Described<D> =
  D extends Schema<infer T>
    ? T
    : D extends keyof Scalars
      ? Scalars[D]
      : D extends readonly [infer Item]
        ? Described<Item>[]
        : Flat<
            { -readonly [K in keyof D as RequiredName<K>]: Described<D[K]> } & {
              -readonly [K in keyof D as OptionalName<K>]?: Described<D[K]>;
            }
          >;

/** One finding of a Standard Schema. */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export type StandardResult<T> =
  { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** What we use of a Standard Schema (https://standardschema.dev), which Zod, Valibot and ArkType schemas are. */
export interface StandardSchema<T = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => StandardResult<T> | Promise<StandardResult<T>>;
    readonly types?: { readonly output: T } | undefined;
  };
}

/** What the `schema` option takes. */
export type AnySchema = Schema<unknown> | StandardSchema;

/**
 * The type that parsing with a schema gives.
 *
 * @example
 * const User = schema({ id: 'number', 'name?': 'string' });
 * type User = Infer<typeof User>; // { id: number; name?: string }
 */
export type Infer<S extends AnySchema> =
  S extends Schema<infer T> ? T : S extends StandardSchema ? NonNullable<S['~standard']['types']>['output'] : never;
