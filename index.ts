export { compile, place } from "./coordinator/compile.js";
export { type EcoOptions, eco } from "./coordinator/eco/eco.js";
export type { CompileEvent } from "./coordinator/monitor.js";
export type { CompileOptions, PlaceOptions } from "./coordinator/options.js";
export type { Report } from "./coordinator/report/report.js";
export { type Verification, type VerifyOptions, verify } from "./coordinator/verify/verify.js";
export { CheckError, ClusterError, FitError, InputError, ParlutError } from "./shared/errors.js";
export { VERSION } from "./shared/version.js";
