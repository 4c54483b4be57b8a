import { z } from 'zod';

export const VENDOR_MAPPING_VERSION = 'drydock-vendor-mapping/v1';

/** Where a workspace keeps its mappings, one `<package>.mapping.json` for each library. */
export const VENDOR_MAPPING_FOLDER = '.lab/vendor-extract';

export const VENDOR_MAPPING_SUFFIX = '.mapping.json';

/** Code below this folder is not the app's own. */
export const VENDOR_SOURCE_FOLDER = 'src/vendor';

const importSchema = z.looseObject({ from: z.string(), name: z.string() });

export const mappingEntrySchema = z.looseObject({
  /** Relative to the workspace. */
  file: z.string().optional(),
  /** Of the declared name, in UTF-16 units. If absent or stale, the outermost one is taken. */
  offset: z.number().int().min(0).optional(),
  current: z.string().min(1),
  proposed: z.string().min(1),
  /** From 0 to 1. */
  confidence: z.number().min(0).max(1).default(1),
  kind: z.string().optional(),
  /** What settled the match: `content`, `references`, `order` or `votes`. */
  evidence: z.string().optional(),
  /** The package's file that declares it. */
  module: z.string().optional(),
  /** It is declared inside another of the package's declarations. */
  nested: z.boolean().optional(),
  /** Null where the package does not export it. If absent, `proposed` is taken from `vendor`. */
  import: importSchema.nullable().optional(),
  /** How the app's copy differs from the package's. Absent where no difference was seen. */
  modified: z.string().optional(),
});

export type MappingEntry = z.infer<typeof mappingEntrySchema>;

export const disagreementSchema = z.looseObject({
  file: z.string().optional(),
  offset: z.number().optional(),
  current: z.string(),
  proposals: z.array(z.looseObject({ proposed: z.string(), voters: z.array(z.string()) })),
  /** The name that won, or null where none did. */
  chosen: z.string().nullable(),
  reason: z.string(),
});

export type Disagreement = z.infer<typeof disagreementSchema>;

export const vendorMappingSchema = z.looseObject({
  schemaVersion: z.string().default(VENDOR_MAPPING_VERSION),
  /** The package's name. */
  vendor: z.string().optional(),
  version: z.string().nullable().optional(),
  /** The package's folder when the mapping was made, from the workspace's root. */
  vendorRoot: z.string().optional(),
  /** Set once the library has left the app's code. Until then its residue is expected. */
  extracted: z.boolean().optional(),
  /** The workspace-relative file that holds the library's code after extraction. */
  vendorFile: z.string().optional(),
  /** Plain strings, not regular expressions, that occur in the library's code alone. */
  markerPatterns: z.array(z.string()).optional(),
  entries: z.array(mappingEntrySchema).default([]),
  /** Fingerprints of the bundle's statements that the package runs itself when it loads. */
  effects: z.array(z.string()).optional(),
  /** Files of the package whose loading has effects that the bundle holds too. */
  effectImports: z.array(z.string()).optional(),
  /** The package's classes that a minifier put, nameless, where the app constructs them. */
  inlined: z.array(z.looseObject({ fingerprint: z.string(), import: importSchema })).optional(),
  disagreements: z.array(disagreementSchema).optional(),
});

export type VendorMapping = z.infer<typeof vendorMappingSchema>;
