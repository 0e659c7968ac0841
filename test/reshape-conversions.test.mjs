import { clean, flatten } from 'jsonlane/reshape';
import { expect, test } from 'vitest';
import { cases, createRandom, times } from './support/random.mjs';

/** The JSON that a string becomes, which is checked against what a value gives. */
function converted(text, convertTypes = true) {
  const json = clean(JSON.stringify([text]), { convertTypes }).slice(1, -1);
  expect(flatten({ a: [text] }, { convertTypes })).toEqual({ 'a.0': JSON.parse(json) });
  return json;
}

test.each(
  Object.entries({
    null: ['null', 'NULL', 'nil', 'None', 'N/A'],
    true: ['true', 'TRUE', 'Yes', 'on', 'Y'],
    false: ['false', 'no', 'OFF', 'n'],
    1: ['1'],
    0: ['0'],
    '-10': ['-10', '−10', '-$10', '$-10', 'EUR -10'],
    '1e5': ['1e5', '1E5'],
    '1.5e-7': ['1.5e-7'],
    1234.56: ['1,234.56', '1.234,56', '1 234.56', '1\u202f234,56', "1'234.56", '$1,234.56', '1.234,56 €', '1234,56'],
    999: ['EUR999', 'USD 999', '999 GBP', '£999'],
    12.5: ['12.5%', '12,5 %', '+12.5%', '12,5'],
    0.005: ['50bps', '50 bp'],
    2500000: ['2.5M', '$2.5M', '2,500,000', '2500k', '€2.500.000'],
    1234.5: ['1.2345K'],
    1.234: ['1.234', '1.234%'],
    1234000: ['$1.234M'],
    0.125: ['$0.125'],
    0.5: ['.5', '0.5'],
    '1.50': ['1.50'],
    9007199254740991: ['9007199254740991'],
    0.30000000000000004: ['0.30000000000000004'],
    '"2024-01-15T05:00:00Z"': [
      '2024-01-15T10:30:00+05:30',
      '2024-01-15 00:00-05',
      '20240115T103000+0530',
      '2024-01-15T05:00Z',
    ],
    '"2023-12-31T23:30:00.123456789Z"': ['2024-01-01T00:30:00.123456789+01:00'],
  }).flatMap(([json, texts]) => texts.map((text) => [text, json])),
)('%j becomes %s', (text, json) => {
  expect(converted(text)).toBe(json);
});

test('what cannot be converted safely stays a string', () => {
  const texts = [
    ...[
      '007',
      '00.5',
      '+15551234567',
      '1.2.3',
      '1,234',
      '$1,234',
      '192.168.100.200',
      '555 123 456',
      '1,23,4',
      '12,34.5',
    ],
    ...['', ' 1', '1 ', '5.', '-', '$', '1e', '0x10', 'NaN', 'Infinity', 'TOP10', 'USD-1', '5m', '5%%', 'nope', '1-2'],
    ...['9007199254740993', '12345678901234567890', '0.10000000000000001', '3.14159265358979323846', '1e999', '1e-999'],
    ...['2024-01-15', '2024-01-15T10:30:00', '10:30+01:00', '2023-02-29T00:00:00+01:00', '2024-01-15T10:30:00+25:00'],
    ...['0e12345', '1.234 €', 'EUR1.234', '$3.499'],
    ...['0000-01-01T00:00:00+01:00', '2024-01-15T10:30:00+01:00 x'],
  ];
  expect(texts.map((text) => JSON.parse(converted(text)))).toEqual(texts);
});

test('`decimal` says what a comma or a point is', () => {
  const all = (decimal) =>
    ['1,234', '1.234', '1.234,5', '1,234.5', '1.234.567', '1 234'].map((text) => converted(text, { decimal }));
  expect(all('.')).toEqual(['1234', '1.234', '"1.234,5"', '1234.5', '"1.234.567"', '1234']);
  expect(['.', ','].map((decimal) => converted('1.234 €', { decimal }))).toEqual(['1.234', '1234']);
  expect(all(',')).toEqual(['1.234', '1234', '1234.5', '"1,234.5"', '1234567', '1234']);
});

test('kinds can be picked, or left out', () => {
  const data = ['2024-01-01T01:00+01', 'nil', 'yes', '1'];
  const utc = '2024-01-01T00:00:00Z';
  expect(clean(data, { convertTypes: { numbers: true } })).toEqual([data[0], 'nil', 'yes', 1]);
  expect(clean(data, { convertTypes: { dates: true, nulls: true } })).toEqual([utc, null, 'yes', '1']);
  expect(clean(data, { convertTypes: { nulls: false } })).toEqual([utc, 'nil', true, 1]);
  expect(clean(data, { convertTypes: false })).toEqual(data);
});

test('escapes in a string do not hide what it spells, and keys are not converted', () => {
  expect(clean('{"yes":["\\u0031","n\\/a"]}', { convertTypes: true })).toBe('{"yes":[1,null]}');
});

test('a time with an offset becomes the instant that Date makes of it', () => {
  const { between, pick } = createRandom();
  const two = (min, max) => String(between(min, max)).padStart(2, '0');
  const texts = times(cases(3000), () => {
    const day = new Date(Date.UTC(pick([1900, 1999, 2000, 2024]), between(0, 12), between(0, 1))).toISOString();
    return `${day.slice(0, 11)}${two(0, 23)}:${two(0, 59)}:${two(0, 59)}.250${pick('+-')}${two(0, 14)}:${two(0, 59)}`;
  });
  expect(clean(texts, { convertTypes: true })).toEqual(texts.map((text) => new Date(text).toISOString()));
});

test('a decimal is converted only if JS prints the number with the same digits', () => {
  const { between, uint32 } = createRandom();
  const digits = (count) => times(count, () => between(1, 9)).join('');
  const texts = times(cases(3000), (index) =>
    index % 2 ? String(1 + uint32() / 977) : `${digits(between(1, 4))}.${digits(between(10, 16))}`,
  );
  const expected = texts.map((text) => (String(Number(text)) === text ? Number(text) : text));
  expect(clean(texts, { convertTypes: true })).toEqual(expected);
});
