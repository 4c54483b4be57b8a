export type {
  CompatCheck,
  CompatDiff,
  CompatLock,
  CompatResolution,
  ScanFindings,
} from '../protocol/compat.ts';
export { type LockOptions, generateLock } from './lock/generate.ts';
export { type ResolveOptions, resolveLock } from './lock/resolve.ts';
export { type CheckOptions, checkCompat } from './report/check.ts';
export { type DiffOptions, diffCompat } from './report/compare.ts';
export { type ScanOptions, scanCompat } from './scan/scan.ts';
