/** An error that is not about the JSON. Its `code` is stable. */
export function failure(code: `JSONLANE_${string}`, message: string, cause?: unknown): Error & { code: string } {
  const error = cause === undefined ? new Error(message) : new Error(message, { cause });
  return Object.defineProperty(error, 'code', {
    value: code,
    enumerable: true,
    writable: true,
    configurable: true,
  }) as Error & {
    code: string;
  };
}
