// A short path can reach far more nodes than a document has, and V8 aborts the process when its heap is full.
import { LONGEST_LIST, needRoom } from '../native/room.js';

const BETWEEN_CHECKS = 2 ** 16;

/** Each takes the length of a list of nodes that has just grown. */
function checker(bytesEach: number): (length: number) => void {
  return (length) => {
    if (length % BETWEEN_CHECKS !== 0) return;
    const bytes = length < LONGEST_LIST ? length * bytesEach : Infinity;
    needRoom(bytes, `The nodes that the path reaches (${length} or more)`, 'narrow it, use parseStream');
  };
}

/** A result takes a place in a growing list, and the node or the small value that it becomes. */
export const checkResults: (length: number) => void = checker(128);

/** A node that is still to be visited takes only the place. */
export const checkPending: (length: number) => void = checker(16);
