const PREFIXES = ['', 'k', 'M', 'G'];

/** Three significant digits and a decimal unit: `632 kB`. */
export function formatBytes(bytes: number): string {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(Math.max(Math.floor(Math.log10(rounded) / 3), 0), PREFIXES.length - 1);
  return `${power === 0 ? rounded : (rounded / 1000 ** power).toPrecision(3)} ${PREFIXES[power]}B`;
}

export function formatSpeed(bytes: number, milliseconds: number): string {
  return `${formatBytes((bytes / milliseconds) * 1000)}/s`;
}

export function formatRatio(ratio: number): string {
  return `${ratio.toFixed(ratio < 9.995 ? 2 : 1)}×`;
}
