import { addLedgerNote, readLedger, readLedgerEntry } from '../../workspace/ledger-access.ts';
import type { WorkspaceStatus, workspaceOperations } from '../../protocol/operations/workspace.ts';
import { countOf, formatTable } from '../../support/text.ts';
import { readWorkspaceFile } from '../../workspace/read-file.ts';
import { readWorkspaceStatus } from '../../workspace/status.ts';
import type { Handlers } from './handler.ts';

function printStatus(status: WorkspaceStatus): string {
  const { donor, candidate } = status;
  return formatTable([
    ['Workspace', status.root],
    ['Opens', status.open || '/'],
    ['Donor', countOf(donor.files, 'file')],
    ['Candidate', candidate.seeded ? countOf(candidate.files, 'file') : 'not seeded yet'],
    ...status.verdicts.map(({ validator, verdict, stale, summary }) => [
      validator,
      `${verdict}${stale ? ' (the candidate has changed since)' : ''}: ${summary}`,
    ]),
  ]);
}

export const handlers: Handlers<typeof workspaceOperations> = {
  'workspace.status': {
    run: ({ workspace }) => readWorkspaceStatus({ workspaceRoot: workspace }),
    print: printStatus,
  },
  'workspace.readFile': {
    run: ({ workspace, path, encoding }) => readWorkspaceFile(workspace, path, encoding),
  },
  undo: {
    // Loaded here, because it measures code and the other calls are on the cockpit's quick path.
    run: async ({ workspace, change }) =>
      (await import('../../prove/gate/undo.ts')).undo({ workspaceRoot: workspace, change }),
    print: ({ summary, files }) => `${summary} (${countOf(files.length, 'file')})`,
  },
  'ledger.list': {
    run: ({ workspace, ...query }) => readLedger({ workspaceRoot: workspace, ...query }),
    print: ({ entries, nextCursor }) => {
      const rows = entries.map(({ id, phase, verdict, summary }) => [
        id,
        phase,
        verdict ?? '',
        summary,
      ]);
      const more = nextCursor ? `\nFor older entries, add --cursor=${nextCursor}` : '';
      return rows.length > 0 ? formatTable(rows) + more : 'No entries.';
    },
  },
  'ledger.show': {
    run: ({ workspace, id }) => readLedgerEntry({ workspaceRoot: workspace, id }),
  },
  'ledger.note': {
    run: ({ workspace, ...note }) => addLedgerNote({ workspaceRoot: workspace, ...note }),
    print: ({ id }) => `Added ${id}`,
  },
};
