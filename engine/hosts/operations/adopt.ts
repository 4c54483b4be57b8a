import type { AdoptResult, adoptOperations } from '../../protocol/operations/adopt.ts';
import { formatTable } from '../../support/text.ts';
import { adoptWorkspace } from '../../workflows/adopt/adopt.ts';
import type { Handlers } from './handler.ts';

function printAdoption({ outcome, files, workspaceRoot, donorDoubt }: AdoptResult): string {
  if (outcome === 'unchanged') return `${workspaceRoot} lacks nothing that adoption adds.`;
  const rows = files.flatMap(({ action, file, summary, setAsideAs }) => [
    [`  ${action}`, file, summary],
    ...(setAsideAs ? [['', '', `The earlier file is ${setAsideAs}`]] : []),
  ]);
  return [
    outcome === 'adopted' ? `Adopted ${workspaceRoot}:` : 'Nothing was written. The plan:',
    formatTable(rows),
    ...(donorDoubt ? [`Warning: ${donorDoubt}`] : []),
  ].join('\n');
}

export const handlers: Handlers<typeof adoptOperations> = {
  adopt: {
    run: ({ workspace, ...options }, job) =>
      adoptWorkspace({ workspaceRoot: workspace, ...options, ...job }),
    print: printAdoption,
  },
};
