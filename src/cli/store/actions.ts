// What the commands under `store` do.
export { append } from './append.js';
export { index } from './define.js';
export { info } from './info.js';
export { lookup, scan } from './read.js';
