import { DrydockError } from '../../../support/errors.ts';
import type { HeaderRule } from '../../../workspace/hosting.ts';
import type { NewRecording } from '../../../workspace/recording.ts';
import type { SavedResponse } from '../../../workspace/schemas.ts';

/** A deployed app, read from wherever it came from and not yet written. */
export interface CollectedSite {
  /** By path below the site's root. */
  readonly files: Map<string, Buffer>;
  readonly responses: SavedResponse[];
  /** Known for recorded traffic. */
  readonly open?: string;
  readonly origin?: string;
  readonly headers?: HeaderRule[];
  readonly recording?: NewRecording;
  readonly warnings: string[];
}

export const INTAKE_LIMITS = { maxEntries: 100_000, maxTotalBytes: 2_000_000_000, maxRatio: 1000 };

export function checkIntakeSize(input: string, files: number, bytes: number): void {
  if (files <= INTAKE_LIMITS.maxEntries && bytes <= INTAKE_LIMITS.maxTotalBytes) return;
  throw new DrydockError(
    'too-large',
    `${input} is over the limit of 100,000 files or 2 GB. Give only the deployed app's folder.`,
  );
}
