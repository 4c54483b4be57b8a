import { z } from 'zod';

export const WORKSPACE_STATE_VERSION = 'drydock-workspace-state/v1';
export const WORKSPACE_STATE_FILE = 'workspace-state-report.json';

const text = z.string().nullable().default(null);
const count = z.number().int().min(0).default(0);
const names = z.array(z.string()).default(() => []);
const listOf = <Item extends z.ZodType>(item: Item): z.ZodDefault<z.ZodArray<Item>> =>
  z.array(item).default(() => []);

export const workspaceStateSchema = z.looseObject({
  // Another orchestrator writes the same sections under a version of its own.
  schemaVersion: z.string().default(WORKSPACE_STATE_VERSION),
  workspace: z.looseObject({
    generatedAt: z.string(),
    name: z.string(),
    pipelineVersion: z.string(),
    root: z.string(),
  }),
  donor: z
    .looseObject({
      entryBundle: text,
      originUrl: text,
      sourceMaps: z.looseObject({ count, present: z.boolean().default(false) }).prefault({}),
    })
    .prefault({}),
  candidate: z
    .looseObject({
      status: z.string().default('unknown'),
      lastCleanupRound: z.number().int().min(0).nullable().default(null),
      strategy: text,
    })
    .prefault({}),
  dependencies: z
    .looseObject({
      confirmed: listOf(z.looseObject({ name: z.string(), version: z.string().nullish() })),
      extractedShims: listOf(z.looseObject({ name: z.string(), path: z.string() })),
      stillEmbedded: listOf(z.looseObject({ guess: z.string(), reason: z.string() })),
    })
    .prefault({}),
  protectedSurfaces: z
    .looseObject({
      assetUrlCount: count,
      routeStrings: names,
      shaderUniforms: names,
      storageKeys: names,
      websocketEvents: names,
    })
    .prefault({}),
  narrativePointers: z
    .looseObject({
      latestCleanupWaveEntryId: text,
      latestVerifiedFlowEntryId: text,
      lastChangeLogEntryId: text,
      openIssueCount: count,
    })
    .prefault({}),
});

export type WorkspaceStateReport = z.output<typeof workspaceStateSchema>;
export type WorkspaceStateInput = z.input<typeof workspaceStateSchema>;
