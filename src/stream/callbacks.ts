// Tells what the user's functions throw from a record's own faults. One that parses may well throw a JsonError.
import type { Settings } from '../parse/settings.js';
import type { StandardSchema } from '../schema/types.js';

/** Thrown in place of what one of the user's functions threw. */
export class CallbackFailure {
  constructor(readonly error: unknown) {}
}

function rethrow(error: unknown): never {
  throw new CallbackFailure(error);
}

function guard<Args extends unknown[], Result>(callback: (...args: Args) => Result): (...args: Args) => Result {
  return function (this: unknown, ...args) {
    try {
      return callback.apply(this, args);
    } catch (error) {
      rethrow(error);
    }
  };
}

function guardSchema(schema: StandardSchema): StandardSchema {
  const validate = guard((value: unknown) => {
    const result = schema['~standard'].validate(value);
    return 'then' in result ? result.then(undefined, rethrow) : result;
  });
  return { '~standard': { ...schema['~standard'], validate } };
}

/** Makes the functions in these settings throw only `CallbackFailure`s. */
export function guardCallbacks(settings: Settings): Settings {
  settings.reviver &&= guard(settings.reviver);
  settings.parseNumber &&= guard(settings.parseNumber);
  settings.standard &&= guardSchema(settings.standard);
  return settings;
}
