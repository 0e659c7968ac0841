import { shortened } from '../../errors/printable.js';

/** Throws for any of the `formatOptions` that this format does not have. */
export function refuseOtherOptions(
  format: string,
  options: Readonly<Record<string, unknown>>,
  known: readonly string[] = [],
): void {
  const other = Object.keys(options).find((name) => options[name] !== undefined && !known.includes(name));
  if (other === undefined) return;
  const choices = known.length === 0 ? 'It has none' : `Its options are: ${known.join(', ')}`;
  throw new TypeError(`The ${format} format has no option \`formatOptions.${shortened(other, 40)}\`. ${choices}`);
}
