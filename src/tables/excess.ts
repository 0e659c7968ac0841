// Says which object is to blame for too many columns or tables, and what to do about it.
import { failure } from '../errors/failure.js';
import { shortened } from '../errors/printable.js';
import { Excess, type Outline, type Path } from '../native/shredder.js';

const LIMITS = {
  [Excess.Columns]: ['JSONLANE_TOO_MANY_COLUMNS', 'A table would have more than 10,000 columns'],
  [Excess.Tables]: ['JSONLANE_TOO_MANY_TABLES', 'There would be more than 10,000 tables'],
  [Excess.Paths]: ['JSONLANE_TOO_MANY_COLUMNS', 'The tables would have more than 250,000 columns, or 32 MiB of names'],
} as const;

/** As a JSONPath from the record. */
export function spelt({ parent, isRows, key }: Path): string {
  if (parent === undefined) return '$';
  return spelt(parent) + (isRows ? '[*]' : /^[A-Za-z_]\w*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`);
}

/** The object whose keys are most like a dictionary's: there are many, and much hangs on them. */
function dictionaryIn({ paths, excess, culprit }: Outline): Path {
  const weights = new Map<Path, number>();
  let [found, most] = [culprit, -1];
  for (const path of paths.toReversed()) {
    const below = path.children.map((child) => weights.get(child) ?? 0).filter((weight) => weight > 0);
    const isColumn = path.table === culprit.table && path.column > 0;
    const counts = excess === Excess.Columns ? isColumn : excess === Excess.Tables ? path.isRows : true;
    const total = below.reduce((sum, weight) => sum + weight, 0);
    weights.set(path, total + Number(counts));
    if (below.length * total > most) [found, most] = [path, below.length * total];
  }
  return found;
}

export function excessError(outline: Outline, where: string): Error {
  const [code, what] = LIMITS[outline.excess as keyof typeof LIMITS];
  const dictionary = dictionaryIn(outline);
  const path = shortened(spelt(dictionary));
  const keys = dictionary.children.length.toLocaleString('en-US');
  const asRecords = `\`path\` that ends in '${path.slice(1)}.*' to make its values the records, without their keys`;
  return failure(
    code,
    `${what}: the object at ${path} has had ${keys} different keys by ${where}. ` +
      `Pass \`flattenDepth: ${dictionary.depth}\` to keep it as JSON text, or a ${asRecords}`,
  );
}
