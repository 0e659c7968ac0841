import { getImplementation, listImplementations, setImplementation } from 'jsonlane';

/** The kernels this CPU can run, best first. */
export const kernels = listImplementations()
  .filter((kernel) => kernel.supported)
  .map((kernel) => kernel.name);

/** Runs `action` with `kernel` active, for the calls that take no `implementation` option. */
export function withKernel(kernel, action) {
  const before = getImplementation();
  setImplementation(kernel);
  try {
    return action();
  } finally {
    setImplementation(before);
  }
}
