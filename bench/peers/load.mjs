// A package's name is resolved from the file that imports it, so this has to be here.
export const load = (name) => import(name);
