import { z } from 'zod';

export const LEDGER_PHASES = [
  'capture',
  'intake',
  'seed',
  'vendor-extract',
  'cleanup',
  'parity',
  'characterize',
  'equiv',
  'analyze',
  'recover',
  'ship',
  'migration',
] as const;

export type LedgerPhase = (typeof LEDGER_PHASES)[number];

export type LedgerValidator =
  | 'spector'
  | 'parity'
  | 'characterize'
  | 'equiv'
  | 'verify'
  | 'match'
  | 'doctor';

/** The kinds that Drydock writes. Readers accept others. */
export type LedgerKind =
  | 'tool-invocation'
  | 'validator-result'
  | 'note'
  | 'change-log'
  | 'agent-patch';

export const fileChangeSchema = z.looseObject({
  path: z.string(),
  /** Blob hashes. Null where the file does not exist. */
  before: z.string().nullable(),
  after: z.string().nullable(),
});

export type FileChangeRecord = z.infer<typeof fileChangeSchema>;

/** A top-level binding that changed its name, its file or both. */
export const symbolRenameSchema = z.looseObject({
  file: z.string(),
  from: z.string(),
  to: z.string(),
  toFile: z.string().optional(),
});

export type SymbolRename = z.infer<typeof symbolRenameSchema>;

/** A top-level binding that a change removed on purpose, as dead code or a swapped library. */
export const removedSymbolSchema = z.looseObject({ file: z.string(), name: z.string() });

export type RemovedSymbol = z.infer<typeof removedSymbolSchema>;

/** What a change says of its symbols, so that checks which follow them can keep up. */
export interface SymbolChanges {
  readonly renames?: readonly SymbolRename[];
  readonly removedSymbols?: readonly RemovedSymbol[];
}

const entryFields = {
  summary: z.string().default(''),
  runId: z.string().optional(),
  subkind: z.string().optional(),
  /** The agent or model that it was done by or for. Absent for the operator. */
  agentName: z.string().optional(),
  body: z.string().optional(),
  details: z.record(z.string(), z.unknown()).optional(),
  /** Workspace-relative paths of what the entry is about. */
  links: z.record(z.string(), z.unknown()).optional(),
  /** Hashes of blobs that the entry needs. */
  blobs: z.array(z.string()).optional(),

  cwd: z.string().optional(),
  args: z.array(z.string()).readonly().optional(),
  exitCode: z.number().optional(),

  validator: z.string().optional(),
  verdict: z.enum(['green', 'yellow', 'red']).optional(),
  metrics: z.record(z.string(), z.unknown()).optional(),
  resultPath: z.string().optional(),

  changeId: z.string().optional(),
  changes: z.array(fileChangeSchema).optional(),
  renames: z.array(symbolRenameSchema).readonly().optional(),
  removedSymbols: z.array(removedSymbolSchema).readonly().optional(),
  /** The id of the change entry that this one reverses. */
  undoes: z.string().optional(),
};

export const ledgerEntrySchema = z.looseObject({
  id: z.string(),
  ts: z.string(),
  phase: z.string(),
  kind: z.string(),
  prevEntryId: z.string().nullable().default(null),
  /** The place in its phase, from 1. This and the hashes are absent in older tools' entries. */
  sequence: z.number().optional(),
  prevHash: z.string().nullable().optional(),
  hash: z.string().optional(),
  ...entryFields,
});

export type LedgerEntry = z.infer<typeof ledgerEntrySchema>;

/** An entry before the ledger gives it an id, a time and its place in the chain. */
export type LedgerDraft = z.infer<z.ZodObject<typeof entryFields>> & {
  readonly phase: LedgerPhase;
  readonly kind: LedgerKind;
};

export interface LedgerPage {
  /** Newest first. */
  readonly entries: readonly LedgerEntry[];
  /** Pass as `cursor` to read on. Null at the end. */
  readonly nextCursor: string | null;
  readonly perPhaseCounts: Readonly<Record<string, number>>;
}

export interface LedgerIntegrityReport {
  readonly issues: readonly string[];
  readonly ok: boolean;
  readonly workspaceRoot: string;
}
