export type {
  CompatCheck,
  CompatDiff,
  CompatLock,
  CompatResolution,
  ScanFindings,
} from '../protocol/compat.ts';
export { type LockOptions, generateLock } from '../inspect/compat/lock/generate.ts';
export { type ResolveOptions, resolveLock } from '../inspect/compat/lock/resolve.ts';
export { type CheckOptions, checkCompat } from '../inspect/compat/report/check.ts';
export { type DiffOptions, diffCompat } from '../inspect/compat/report/compare.ts';
export { type ScanOptions, scanCompat } from '../inspect/compat/scan/scan.ts';
