/** The global through which the engine hands the page its list of methods. */
export const METHODS_GLOBAL = '__drydockCompatMethods';

/** The global function through which the page reports a method's first call. */
export const REPORT_GLOBAL = '__drydockCompatReport';

export interface WatchedMethod {
  readonly key: string;
  /** From the global object to the method, such as `["Array", "prototype", "at"]`. */
  readonly path: readonly string[];
}
