import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { isValid, minify, validate } from 'jsonlane';
import { faultOf } from './faults.mjs';
import { kernels } from './kernels.mjs';
import { assertParses } from './parses.mjs';
import { firstFault, firstInvalidUtf8, positionAfter, withoutSpace } from './reference.mjs';
import { show } from './same.mjs';

function isJson(input) {
  if (typeof input !== 'string' && !isUtf8(input)) return false;
  try {
    JSON.parse(input.toString());
    return true;
  } catch {
    return false;
  }
}

function assertAccepted(input) {
  const text = input.toString();
  assertParses(text);
  const small = withoutSpace(text);
  for (const implementation of kernels) {
    if (!isValid(input, { implementation })) assert.fail(`${implementation}: isValid refuses ${show(input)}`);
    for (const validate of [true, false]) {
      if (minify(input, { implementation, validate }).toString() !== small) {
        assert.fail(`${implementation}: minify with validate: ${validate} is wrong for ${show(input)}`);
      }
    }
  }
}

function isCutOffCharacter(bytes) {
  return new TextDecoder().decode(bytes, { stream: true }) === '';
}

/** A piece that is cut short by the end of the input or by bad UTF-8 may be blamed on either. */
function rightOffsets(input) {
  const isString = typeof input === 'string';
  const fault = firstFault(isString ? input : input.toString('latin1'));
  const invalid = isString ? -1 : firstInvalidUtf8(input);
  if (invalid >= 0 && fault?.start === input.length && isCutOffCharacter(input.subarray(invalid)))
    return [input.length];
  if (invalid >= 0 && (!fault || invalid <= fault.start)) return [invalid];
  if (invalid >= 0 && invalid <= fault.end) return [fault.start, invalid];
  return fault.end === input.length ? [fault.start, fault.end] : [fault.start];
}

function assertRefused(input) {
  const fault = faultOf(input);
  const offsets = rightOffsets(input);
  if (!offsets.includes(fault.offset)) {
    assert.fail(`${fault.code} at ${fault.offset}, expected at ${offsets.join(' or ')}, in ${show(input)}`);
  }
  const { line, column } = positionAfter(input.slice(0, fault.offset).toString());
  if (fault.line !== line || fault.column !== column) {
    assert.fail(`${fault.message}, expected line ${line}, column ${column}, in ${show(input)}`);
  }
  assert.deepEqual(faultOf(input, {}, validate), fault);
  assert.deepEqual(faultOf(input, {}, minify), fault);
}

/**
 * For a string or Buffer with no byte-order mark: on every kernel, `parse`, `validate` and `minify` accept it if
 * `JSON.parse` does and give the right result, or else throw one and the same error at the first fault.
 */
export function assertAgrees(input) {
  if (isJson(input)) assertAccepted(input);
  else assertRefused(input);
}
