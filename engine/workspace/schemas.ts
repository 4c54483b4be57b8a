import { z } from 'zod';
import { hostingSchema } from './hosting.ts';

export const LAB_VERSION = 'ushman-lab/v4.0';

/** `.lab/lab.json`. Only the version is required, so that other tools' workspaces open. */
export const labSchema = z.looseObject({
  schemaVersion: z.literal(LAB_VERSION),
  name: z.string().optional(),
  createdAt: z.string().optional(),
  /** The page that starts the app, relative to the site's root, with its query and hash. */
  open: z.string().optional(),
  source: z
    .looseObject({
      kind: z.string().optional(),
      location: z.string().optional(),
      /** The origin that the app was deployed on, where known. */
      origin: z.string().optional(),
      /** The path that the site expects to be served under, such as `/app/`. */
      basePath: z.string().optional(),
      hosting: hostingSchema.optional(),
      /** Whether the recording holds a server's data. Absent where none was kept apart. */
      holdsData: z.boolean().optional(),
    })
    .optional(),
  fingerprints: z.looseObject({ asl: z.string().optional() }).optional(),
  currentPhase: z.string().optional(),
});

export type Lab = z.infer<typeof labSchema>;

export const INTEGRITY_VERSION = 'ushman-asl-integrity/v4.0';

/** `asl/.integrity.json`: the hash of each file, by its path below `asl/donor/`. */
export const integritySchema = z.looseObject({
  schemaVersion: z.literal(INTEGRITY_VERSION),
  fingerprint: z.string(),
  files: z.record(z.string(), z.string()),
});

export type Integrity = z.infer<typeof integritySchema>;

export const CLASSIFICATION_VERSION = 'shibuk-donor-classification/v4.0';

/** `.lab/capture/donor-classification.json` */
export const classificationSchema = z.looseObject({
  schemaVersion: z.literal(CLASSIFICATION_VERSION),
  /** `inline-script`, `module-bundle`, `classic-bundle` or `static`. */
  classification: z.string(),
  /** Donor-relative paths of the scripts that the entry page loads. */
  entryScripts: z.array(z.string()).default([]),
  usesWebgl: z.boolean().optional(),
});

export type Classification = z.infer<typeof classificationSchema>;

export const RESPONSES_VERSION = 'drydock-responses/v1';

/** `asl/donor/_responses/index.json`: how to serve the files that their paths alone would not. */
export const responsesSchema = z.looseObject({
  schemaVersion: z.literal(RESPONSES_VERSION),
  responses: z.array(
    z.looseObject({
      method: z.string(),
      url: z.string(),
      requestBodyHash: z.string().optional(),
      status: z.number(),
      contentType: z.string().optional(),
      /** Where a redirect leads. */
      location: z.string().optional(),
      /** The body, relative to `asl/donor/`. */
      file: z.string().optional(),
    }),
  ),
});

export type SavedResponse = z.infer<typeof responsesSchema>['responses'][number];
