import { failure } from '../errors/failure.js';
import { addon } from './addon.js';

/** The name of a kernel: the engine as compiled for one instruction set. */
export type ImplementationName = 'avx512' | 'avx2' | 'sse42' | 'neon' | 'fallback';

/** A kernel, and whether this machine can run it. */
export interface Implementation {
  name: ImplementationName;
  description: string;
  supported: boolean;
}

const kernels = addon.listKernels();
const best = kernels.findIndex(([, , supported]) => supported);

/** The place in the engine's list of the kernel with this name. `origin` says where the name came from. */
export function findKernel(name: unknown, origin: string): number {
  const index = name === 'auto' ? best : kernels.findIndex(([known]) => known === name);
  if (index >= 0 && kernels[index][2]) return index;
  const usable = `This machine can run: ${kernels.flatMap(([known, , supported]) => (supported ? known : [])).join(', ')}`;
  if (index >= 0)
    throw failure('JSONLANE_UNSUPPORTED_CPU', `${origin}: this CPU cannot run the ${name} kernel. ${usable}`);
  const shown = typeof name === 'string' ? JSON.stringify(name) : `a ${typeof name}`;
  throw new TypeError(`${origin}: there is no kernel named ${shown}. ${usable}`);
}

let active = findKernel(process.env.JSONLANE_IMPLEMENTATION?.trim() || 'auto', 'JSONLANE_IMPLEMENTATION');

export function activeKernel(): number {
  return active;
}

/**
 * Every kernel, the best first, and whether this machine can run it.
 *
 * @example
 * listImplementations().filter((kernel) => kernel.supported); // [{ name: 'avx2', … }, …]
 */
export function listImplementations(): Implementation[] {
  return kernels.map(([name, description, supported]) => ({
    name: name as ImplementationName,
    description,
    supported,
  }));
}

/**
 * The name of the kernel in use: the best one, unless `setImplementation` or `JSONLANE_IMPLEMENTATION` chose another.
 *
 * @example
 * getImplementation(); // 'avx2'
 */
export function getImplementation(): ImplementationName {
  return kernels[active][0] as ImplementationName;
}

/**
 * Chooses the kernel for later calls on this thread. Throws if this CPU cannot run it.
 *
 * @example
 * setImplementation('fallback');
 * setImplementation('auto'); // the best one again
 */
export function setImplementation(name: ImplementationName | 'auto'): void {
  active = findKernel(name, 'setImplementation');
}
