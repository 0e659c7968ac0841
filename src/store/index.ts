export { openStore } from './store.js';
export type {
  AppendOptions,
  AppendReport,
  IndexDefinition,
  IndexKey,
  LookupOptions,
  Store,
  StoreOptions,
} from './types.js';
