import { printable } from '../printable.js';
import { formatTable } from '../table.js';
import type { FileResult, KernelResult } from './compare.js';
import { geometricMean } from './statistics.js';
import { formatBytes, formatRatio, formatSpeed } from './units.js';

interface Column {
  title: string;
  ours: Exclude<keyof KernelResult, 'kernel'>;
  builtIn: keyof FileResult['builtIn'];
}

const COLUMNS: Column[] = [
  { title: 'parse', ours: 'parse', builtIn: 'parseBuffer' },
  { title: 'vs string', ours: 'parse', builtIn: 'parseString' },
  { title: 'isValid', ours: 'isValid', builtIn: 'parseBuffer' },
  { title: 'minify', ours: 'minify', builtIn: 'minify' },
];

const HEADER = ['', ...COLUMNS.map(({ title }) => title)];

export const LEGEND: string[] = [
  'Every kernel gave the same values as JSON.parse. × is how many times faster than:',
  ...formatTable(
    [
      ['parse, isValid', 'JSON.parse(buffer.toString())'],
      ['vs string', 'JSON.parse(string), already decoded, while we still parse the buffer'],
      ['minify', 'JSON.stringify(JSON.parse(buffer.toString()))'],
    ],
    2,
  ),
];

export function formatFile({ name, size, builtIn, kernels }: FileResult): string[] {
  const cell = (time: number, column: Column): string =>
    `${formatSpeed(size, time)} ${formatRatio(builtIn[column.builtIn] / time).padStart(6)}`;
  return [
    `${printable(name)} (${formatBytes(size)})`,
    ...formatTable([
      HEADER,
      ['JSON.parse', ...COLUMNS.map((column) => cell(builtIn[column.builtIn], column))],
      ...kernels.map((times) => [times.kernel, ...COLUMNS.map((column) => cell(times[column.ours], column))]),
    ]),
  ];
}

export function formatSummary(files: FileResult[]): string[] {
  const mean = (kernel: number, column: Column): number =>
    geometricMean(files.map(({ builtIn, kernels }) => builtIn[column.builtIn] / kernels[kernel][column.ours]));
  const rows = files[0].kernels.map(({ kernel }, index) => [
    kernel,
    ...COLUMNS.map((column) => formatRatio(mean(index, column))),
  ]);
  return [`Geometric mean over ${files.length} files`, ...formatTable([HEADER, ...rows])];
}
