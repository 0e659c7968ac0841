import { parseLazy } from 'jsonlane';
import { expect, test } from 'vitest';
import { fieldsOf, thrownBy } from './support/faults.mjs';
import { describeShared } from './support/shared.mjs';

describeShared('the JSONPath Compliance Test Suite', 'conformance/jsonpath', (files) => {
  const cases = files.flatMap(({ bytes }) => JSON.parse(bytes.toString()).tests);
  const named = (keep) => cases.filter(keep).map((entry) => [entry.name, entry]);

  test('is whole', () => {
    expect(cases.length).toBeGreaterThanOrEqual(703);
  });

  test.each(named((entry) => entry.invalid_selector))('refuses: %s', (_, { selector }) => {
    const { code, offset } = fieldsOf(thrownBy(() => parseLazy('{}').query(selector)));
    expect(code).toBe('INVALID_PATH');
    expect(offset).toBeLessThanOrEqual(selector.length);
  });

  test.each(named((entry) => !entry.invalid_selector))('selects: %s', (_, entry) => {
    const { selector, document, results = [entry.result], results_paths: paths = [entry.result_paths] } = entry;
    const allowed = results.map((values, index) => ({ values, paths: paths[index] }));
    for (const input of [JSON.stringify(document), Buffer.from(JSON.stringify(document, null, 1))]) {
      const root = parseLazy(input);
      const found = { values: root.query(selector), paths: root.queryNodes(selector).map((node) => node.path) };
      expect(allowed).toContainEqual(found);
    }
  });
});
