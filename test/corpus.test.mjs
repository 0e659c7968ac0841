import { prettify } from 'jsonlane';
import { test } from 'vitest';
import { assertAgrees } from './support/agrees.mjs';
import { kernels } from './support/kernels.mjs';
import { assertSame } from './support/same.mjs';
import { describeShared } from './support/shared.mjs';

for (const folder of ['corpus/speed', 'corpus/more']) {
  describeShared(`real files in ${folder}, on every kernel`, folder, (files) => {
    test.each(files)('$name parses as with JSON.parse, validates and minifies', ({ bytes }) => {
      assertAgrees(bytes);
    });

    test.each(files)('$name is prettified as JSON.stringify lays it out', ({ bytes }) => {
      const value = JSON.parse(bytes.toString());
      const compact = Buffer.from(JSON.stringify(value));
      const expected = JSON.stringify(value, null, 2);
      for (const implementation of kernels) assertSame(prettify(compact, { implementation }).toString(), expected);
    });
  });
}
