// biome-ignore-all lint/suspicious/noTsIgnore: the import fails only for those who have not installed the package

/**
 * A `Table` of the package apache-arrow.
 *
 * @example
 * const { data }: Record<string, ArrowTable> = await toArrow('[{"a":1}]');
 *
 * @ts-ignore */
export type ArrowTable = import('apache-arrow').Table;
