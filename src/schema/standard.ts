// Checks a built value with a Standard Schema.
import { hide, JsonError, type Place } from '../errors/json-error.js';
import { escapeToken, shortened } from '../errors/printable.js';
import { kindOf } from '../input/bytes.js';
import type { SchemaIssue, StandardResult, StandardSchema } from './types.js';

/** Finds the place in the text of the value with these keys, or of the nearest one around it that is there. */
export type Locate = (keys: string[]) => Place;

/** A library's messages may quote values, which ours never do, so those stay in `issues`. */
function mismatch(issues: readonly SchemaIssue[], value: unknown, locate: Locate): JsonError {
  const [first] = issues as readonly (SchemaIssue & { expected?: unknown })[];
  const keys = Array.from(first?.path ?? [], (step) => String(typeof step === 'object' ? step.key : step));
  let found = value;
  for (const key of keys) {
    const holds = Object(found) === found && Object.hasOwn(found as object, key);
    found = holds ? (found as Record<string, unknown>)[key] : undefined;
  }
  const expected = typeof first?.expected === 'string' ? `expected ${shortened(first.expected, 80)}, ` : '';
  const findings = issues.length === 1 ? 'its finding' : `its ${issues.length} findings`;
  const reason = `The schema refuses the value: ${expected}found ${found === undefined ? 'nothing' : kindOf(found)}. \`issues\` holds ${findings}`;
  const place = locate(keys);
  const pointer = place.pointer + keys.map((key) => `/${escapeToken(key)}`).join('');
  const error = new JsonError('SCHEMA_MISMATCH', reason, { ...place, pointer });
  hide(error, 'issues', issues);
  return error;
}

function settle(result: StandardResult<unknown>, value: unknown, locate: Locate): unknown {
  if (result.issues) throw mismatch(result.issues, value, locate);
  return result.value;
}

/** The schema's output. */
export function checkStandard(schema: StandardSchema, value: unknown, locate: Locate): unknown {
  const result = schema['~standard'].validate(value);
  if (!('then' in result)) return settle(result, value, locate);
  result.then(undefined, () => {});
  throw new TypeError(
    'This `schema` is asynchronous, so it works only in parseAsync, parseStream and createParseStream',
  );
}

/** The schema's output, in an array so that it is not mistaken for a promise; or a promise of that. */
export function checkStandardAsync(
  schema: StandardSchema,
  value: unknown,
  locate: Locate,
): [unknown] | Promise<[unknown]> {
  const result = schema['~standard'].validate(value);
  return 'then' in result ? result.then((late) => [settle(late, value, locate)]) : [settle(result, value, locate)];
}
