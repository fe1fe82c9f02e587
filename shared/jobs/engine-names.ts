/** What `--engines` accepts. `aig` is the worker's own rewriting script; the others are in worker/engines/. */
export const ENGINE_NAMES = [
  "aig",
  "collapse",
  "flds",
  "ddbdd",
  "bds",
  "bds-pga",
  "bds-maj",
  "fbdd",
  "dsd",
  "bound-set",
] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];
