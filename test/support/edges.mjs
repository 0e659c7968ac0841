/** The kernels read this many bytes at a time. */
export const BLOCK = 64;

/** The grammar gets the structure of this many bytes at a time. */
export const WINDOW = 16_384;
