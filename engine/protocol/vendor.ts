import type { GatedChangeResult } from './change.ts';
import type { VendorMapping } from './vendor-mapping.ts';

/** Stands for the libraries that have no signature, but were plainly built before the bundle was. */
export const UNNAMED_LIBRARY = 'unnamed-library';

/** Half-open, in bytes of the file's text as UTF-8. */
export interface VendorRange {
  readonly file: string;
  readonly start: number;
  readonly end: number;
}

export interface IdentifiedPackage {
  readonly name: string;
  /** Null when the code does not state its version. */
  readonly version: string | null;
  /** Of the versions that the signatures sample, the one that fits best. */
  readonly closestVersion: string;
  /** The versions that the shape of the code allows, as a semver range. */
  readonly versionRange: string;
  /** As the closest version gives it. */
  readonly licence: string | null;
  /** How the app's copy differs from the package. Null where the two were not compared. */
  readonly patches: readonly string[] | null;
  /** From 0 to 1. */
  readonly confidence: number;
  readonly evidence: readonly string[];
  readonly bytes: number;
  readonly ranges: readonly VendorRange[];
}

export interface BundleMakeup {
  readonly file: string;
  readonly bytes: number;
  /** The bytes that no known package explains. */
  readonly ownBytes: number;
  readonly packages: readonly { readonly name: string; readonly bytes: number }[];
}

export interface IdentifyResult {
  /** The donor is read where the candidate shows no library, and has swapped none. */
  readonly scanned: 'candidate' | 'donor';
  readonly packages: readonly IdentifiedPackage[];
  readonly bundles: readonly BundleMakeup[];
  /** Packages that the candidate imports in place of code that it once held. */
  readonly swapped: readonly Pick<IdentifiedPackage, 'name' | 'version' | 'licence'>[];
  readonly warnings: readonly string[];
  /** The packages that could not be fetched or read, and why. The result stands without them. */
  readonly packageProblems: readonly string[];
}

export interface DeterministicMappingResult extends VendorMapping {
  readonly vendor: string;
  /** Where the mapping was saved. */
  readonly mappingPath?: string;
  readonly warnings: readonly string[];
}

export type VendorCodemodMode = 'rename-only' | 'extract' | 'full-block-extract';

export type VendorLinkStrategy = 'importmap' | 'relative-paths' | 'vite-rebuild';

/** Library code that a change did not take out. */
export interface LeftIn {
  readonly name: string;
  readonly reason: string;
}

export interface VendorChangeResult extends GatedChangeResult {
  readonly leftIn: readonly LeftIn[];
}

export interface VendorLinkResult extends GatedChangeResult {
  readonly strategy: VendorLinkStrategy;
  readonly vendor: string;
  readonly version: string;
  /** What each specifier leads to. */
  readonly imports: Readonly<Record<string, string>>;
}

export interface VendorExtractResult extends VendorChangeResult {
  /** One for each change that was tried, in order. */
  readonly steps: readonly GatedChangeResult[];
}
