import { appendEntry } from './ledger/append.ts';
import { type LedgerQuery, findEntryById, findLatestEntry, readLedgerPage } from './ledger/read.ts';
import {
  LEDGER_PHASES,
  type LedgerEntry,
  type LedgerPage,
  type LedgerPhase,
} from '../protocol/ledger.ts';
import { DrydockError } from '../support/errors.ts';
import { shorten } from '../support/text.ts';
import type { Workspace } from './layout.ts';
import { openWorkspace } from './open.ts';

interface InWorkspace {
  readonly workspaceRoot: string;
}

export interface LedgerNote extends InWorkspace {
  readonly text: string;
  readonly phase?: LedgerPhase;
  readonly subkind?: string;
}

/** The phase that `lab.json` names, or else the phase of the latest entry. */
export async function currentPhase({ root, lab }: Workspace): Promise<LedgerPhase> {
  const named = lab.currentPhase ?? (await findLatestEntry(root))?.phase;
  return LEDGER_PHASES.find((phase) => phase === named) ?? 'capture';
}

export async function readLedger(options: InWorkspace & LedgerQuery): Promise<LedgerPage> {
  return readLedgerPage((await openWorkspace(options.workspaceRoot)).root, options);
}

export async function readLedgerEntry(options: InWorkspace & { id: string }): Promise<LedgerEntry> {
  const { root } = await openWorkspace(options.workspaceRoot);
  const entry = await findEntryById(root, options.id);
  if (entry) return entry;
  throw new DrydockError(
    'unknown-entry',
    `The ledger of ${root} has no entry ${options.id}. List the ids with \`drydock ledger\`.`,
  );
}

export async function addLedgerNote(note: LedgerNote): Promise<LedgerEntry> {
  const workspace = await openWorkspace(note.workspaceRoot);
  const summary = shorten(note.text.split(/\r?\n/)[0] ?? '', 200);
  return appendEntry(workspace.root, {
    kind: 'note',
    subkind: note.subkind ?? 'operator',
    phase: note.phase ?? (await currentPhase(workspace)),
    summary,
    body: note.text === summary ? undefined : note.text,
  });
}
