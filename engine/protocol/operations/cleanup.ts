import { z } from 'zod';
import type {
  AgentPack,
  BriefDetail,
  BriefList,
  BundleProgressSnapshot,
  CleanupRound,
  ProgressReport,
  ProgressTimeline,
  SplitResponse,
  SubdivideResult,
  ThreadPack,
  WorkspaceCleanupProgressSnapshot,
} from '../cleanup.ts';
import { operation, resultOf, workspaceField } from '../operation.ts';

const count = z.number().int().min(1);
const positionals = ['workspace'];
const append = z.boolean().default(false).describe('add this snapshot to the history');

const sliceFields = {
  sliceMode: z
    .enum(['ast-fn', 'file'])
    .default('ast-fn')
    .describe('cut on syntax bounds, or make one brief of each file'),
  maxRegionBytes: count.default(8192).describe('the most code in one brief'),
  bundle: z.string().optional().meta({ description: 'cut only this script', valueName: 'path' }),
};

const packFields = {
  workspace: workspaceField,
  briefs: z
    .array(z.string())
    .optional()
    .meta({ description: 'pack only these briefs', valueName: 'ids', commaSeparated: true }),
  batchMode: z
    .enum(['dependency', 'sequential'])
    .default('dependency')
    .describe('keep together briefs that share names, or keep the order of the queue'),
  numBatches: count.optional().describe('split the briefs into this many batches'),
  batch: count.optional().describe('the batch to pack, counted from 1'),
  stripContextDeadcode: z
    .boolean()
    .default(false)
    .describe('leave out of the context whatever the briefs do not use (prompts always do)'),
  out: z
    .string()
    .optional()
    .meta({ description: 'a new folder for the pack (default: under packs/)', valueName: 'dir' }),
};

export const cleanupOperations = {
  'progress.workspace': operation({
    summary: 'Count the mangled names under src/, and rank the hotspots',
    command: { names: ['progress', 'vendor workspace-cleanup-progress'], positionals },
    input: z.object({
      workspace: workspaceField,
      append,
      hotspots: z.number().int().min(0).max(200).default(10).describe('how many hotspots to list'),
      exclude: z
        .array(z.string())
        .optional()
        .meta({ description: 'a file or folder to leave out', valueName: 'path' }),
    }),
    result: resultOf<ProgressReport<WorkspaceCleanupProgressSnapshot>>(),
  }),
  'progress.bundle': operation({
    summary: 'Give the share of mangled top-level names in one bundle',
    command: { names: ['vendor cleanup-progress'], positionals },
    input: z.object({
      workspace: workspaceField,
      append,
      bundle: z
        .string()
        .optional()
        .meta({ description: 'the script (default: the largest under src/)', valueName: 'path' }),
    }),
    result: resultOf<ProgressReport<BundleProgressSnapshot>>(),
  }),
  'progress.timeline': operation({
    summary: 'Measure progress now, with its history',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<ProgressTimeline>(),
  }),
  'briefs.write': operation({
    summary: 'Bring the open briefs up to date, and write each as Markdown',
    command: { names: ['briefs', 'vendor cleanup-briefs'], positionals },
    input: z.object({ workspace: workspaceField }),
    result: resultOf<CleanupRound>(),
  }),
  'briefs.list': operation({
    summary: 'List the queue of briefs',
    command: { names: ['briefs list', 'vendor list-briefs'], positionals },
    input: z.object({
      workspace: workspaceField,
      status: z.string().optional().describe('only queued, packed, stale or done briefs'),
    }),
    result: resultOf<BriefList>(),
  }),
  'briefs.show': operation({
    summary: 'Print one brief with its symbol cards',
    command: { names: ['briefs show'], positionals: ['workspace', 'id'] },
    input: z.object({ workspace: workspaceField, id: z.string().describe('the id of the brief') }),
    result: resultOf<BriefDetail>(),
  }),
  'briefs.subdivide': operation({
    summary: 'Cut the code into briefs that end on syntax bounds, and prune the queue',
    command: { names: ['vendor subdivide-briefs'], positionals },
    input: z.object({ workspace: workspaceField, ...sliceFields }),
    result: resultOf<SubdivideResult>(),
  }),
  'briefs.round': operation({
    summary: 'Start the next round of briefs',
    command: { names: ['briefs round', 'vendor generate-cleanup-round'], positionals },
    input: z.object({
      workspace: workspaceField,
      ...sliceFields,
      maxBriefs: count.optional().describe('keep only the briefs with the most mangled names'),
    }),
    result: resultOf<CleanupRound>(),
  }),
  'briefs.fromHotspot': operation({
    summary: 'Make briefs of one function, method or class',
    input: z.object({ workspace: workspaceField, file: z.string(), line: count, column: count }),
    result: resultOf<SubdivideResult>(),
  }),
  'briefs.packForAgent': operation({
    summary: 'Pack a batch of briefs with the source, for an agent that edits files',
    command: { names: ['briefs pack', 'vendor pack-for-agent'], positionals },
    input: z.object(packFields),
    result: resultOf<AgentPack>(),
  }),
  'briefs.packThreads': operation({
    summary: 'Pack briefs as prompts for a chat model',
    command: { names: ['briefs prompts', 'vendor pack-briefs'], positionals },
    input: z.object(packFields),
    result: resultOf<ThreadPack>(),
  }),
  'briefs.splitResponse': operation({
    summary: "Split a chat model's reply by brief, and make a return of it",
    command: { names: ['briefs split', 'vendor split-multi-response'] },
    input: z.object({
      threadDir: z.string().meta({ description: 'the folder of the thread', valueName: 'dir' }),
      response: z
        .string()
        .optional()
        .meta({ description: 'the reply (default: response.md there)', valueName: 'path' }),
    }),
    result: resultOf<SplitResponse>(),
  }),
};
