// Puts the reshaper's refusals into words.
import { placeOf } from '../errors/from-fault.js';
import { JsonError, type JsonErrorCode, START } from '../errors/json-error.js';
import { escapeToken, shortened } from '../errors/printable.js';
import type { Text } from '../input/text.js';
import { Objection, type Refusal } from '../native/reshaper.js';
import { parse } from '../parse/parse.js';
import { faultIn } from '../text/validate.js';
import type { Job } from './settings.js';

const WAYS_OUT = "`collisions: 'collect'` keeps both, and `collisions: 'last'` the later";

export const pointerOf = (path: readonly string[]): string => path.map((key) => `/${escapeToken(key)}`).join('');

const quoted = (key = ''): string => `"${shortened(key, 120)}"`;

function causeOf(
  objection: Objection,
  path: string[],
  other: string[],
  key: string,
  job: Job,
): [JsonErrorCode, string] {
  const { maxArrayIndex } = job.plan;
  const own = quoted(path.at(-1));
  switch (objection) {
    case Objection.Collision: {
      const areSiblings = pointerOf(path.slice(0, -1)) === pointerOf(other.slice(0, -1));
      const both = areSiblings
        ? `${quoted(other.at(-1))} and ${own}`
        : `at ${shortened(pointerOf(other))} and ${shortened(pointerOf(path))}`;
      return ['DUPLICATE_KEY', `The keys ${both} both become ${quoted(key)}; ${WAYS_OUT}`];
    }
    case Objection.ValueAndParent:
      return ['DUPLICATE_KEY', `The key ${own} is both a value and a parent of ${quoted(other.at(-1))}; ${WAYS_OUT}`];
    case Objection.FarIndex:
      return [
        'SIZE_LIMIT',
        `The key ${own} leaves a gap in an array, and has an index past the ${maxArrayIndex} that \`maxArrayIndex\` allows`,
      ];
    case Objection.ManyGaps:
      return [
        'SIZE_LIMIT',
        `The gaps in arrays add up to more than the ${maxArrayIndex} that \`maxArrayIndex\` allows`,
      ];
    case Objection.Depth:
      return [
        'DEPTH_LIMIT',
        `The result would nest deeper than the ${job.settings.maxDepth} levels that \`maxDepth\` allows`,
      ];
    default:
      return [
        'SIZE_LIMIT',
        'Each flat key repeats its whole path, and these would pass the limit: 64 MiB or 256 times the document, whichever is more, and at most 4 GiB',
      ];
  }
}

export function errorOfRefusal([objection, offset, details]: Refusal, text: Text, job: Job): JsonError {
  if (objection === Objection.Syntax) {
    return (
      faultIn(text, job.settings) ?? new JsonError('UNEXPECTED_TOKEN', 'The input changed while it was read', START)
    );
  }
  const [path, other, key] = parse<[string[], string[], string]>(details);
  return new JsonError(...causeOf(objection, path, other, key, job), {
    ...placeOf(text, offset),
    pointer: pointerOf(path),
  });
}
