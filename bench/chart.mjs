// Draws the chart in the README: how many times faster `parse` is, for each file.
import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { geometricMean } from '../dist/cli/bench/kit.js';

const WIDTH = 720;
const LEFT = 140;
const RIGHT = 50;
const TOP = 78;
const BAR = 11;
const ROW = 32;
const COLOURS = ['#1f6feb', '#9ec1f7'];

const escapeXml = (text) => text.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
const label = (x, y, text, more = '') => `<text x="${x.toFixed(0)}" y="${y}"${more}>${escapeXml(text)}</text>`;
const box = (x, y, width, height, fill) =>
  `<rect x="${x.toFixed(0)}" y="${y}" width="${width.toFixed(0)}" height="${height}" fill="${fill}"/>`;

/**
 * @param {string} path
 * @param {import('./report.mjs').Comparison[]} comparisons one job on the same files, beside one or two peers
 * @param {string} machine
 */
export function drawChart(path, comparisons, machine) {
  const names = [...comparisons[0].rows.map(({ name }) => basename(name, '.json')), 'geometric mean'];
  const series = comparisons.map(({ rows }) => {
    const ratios = rows.map(({ ours, peer }) => peer / ours);
    return [...ratios, geometricMean(ratios)];
  });
  const unit = (WIDTH - LEFT - RIGHT) / Math.max(1, ...series.flat());
  const bottom = TOP + names.length * ROW;
  const title = `${comparisons[0].job}: times faster than`;

  const legend = comparisons.flatMap(({ beside }, index) => [
    box(LEFT + 260 * index, 44, BAR, BAR, COLOURS[index]),
    label(LEFT + 260 * index + 18, 54, beside),
  ]);
  const bars = names.flatMap((name, row) => {
    const y = TOP + row * ROW;
    const weight = row === names.length - 1 ? ' font-weight="bold"' : '';
    return [
      label(LEFT - 10, y + 16, name, ` text-anchor="end"${weight}`),
      ...series.flatMap((ratios, index) => [
        box(LEFT, y + index * (BAR + 1), ratios[row] * unit, BAR, COLOURS[index]),
        label(
          LEFT + ratios[row] * unit + 5,
          y + index * (BAR + 1) + 10,
          `${ratios[row].toFixed(1)}×`,
          ` font-size="11"${weight}`,
        ),
      ]),
    ];
  });
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 46}" width="${WIDTH}" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<title>${escapeXml(title)} JSON.parse</title>`,
    box(0, 0, WIDTH, bottom + 46, '#fff'),
    label(LEFT, 28, title, ' font-size="16" font-weight="bold"'),
    ...legend,
    ...bars,
    box(LEFT + unit, TOP - 6, 1, bottom - TOP + 4, '#1f2328'),
    label(LEFT + unit, bottom + 12, '1×', ' text-anchor="middle" font-size="11"'),
    label(LEFT, bottom + 34, machine, ' font-size="11" fill="#59636e"'),
    '</svg>',
  ];
  writeFileSync(path, `${lines.join('\n')}\n`);
}
