import { portableName } from '../support/paths.ts';

/** `@scope/name` as one file name. */
export function fileNameOf(vendor: string): string {
  return portableName(vendor.replace(/^@/, '').replaceAll('/', '-'));
}
