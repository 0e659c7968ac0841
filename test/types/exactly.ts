type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `exactly<T>()(value)` compiles only if the type of `value` is `T` itself: no wider, no narrower, and not `any`. */
export declare function exactly<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;

// @ts-expect-error: wider
exactly<string>()('' as string | null);
// @ts-expect-error: narrower
exactly<{ a?: string }>()({ a: '' });
// @ts-expect-error: any
exactly<unknown>()(JSON.parse(''));
