import { moveDeclaration, renameFile, splitFile } from '../../transform/codemod/move/commands.ts';
import { findBindings, renameInWorkspace } from '../../transform/codemod/rename-command.ts';
import { treeShakeBundle } from '../../transform/codemod/tree-shake.ts';
import { renderGateReport } from '../../prove/gate/print.ts';
import type {
  BindingPlace,
  RelocationResult,
  RenameResult,
  TreeShakeResult,
  codemodOperations,
} from '../../protocol/operations/codemod.ts';
import { countOf } from '../../support/text.ts';
import type { Handlers } from './handler.ts';

const OUTCOMES: Record<RenameResult['outcome'], string> = {
  kept: 'done. `drydock undo` reverses it.',
  'rolled-back': 'rolled back, because the gate is red.',
  unchanged: 'there was nothing to change.',
  'dry-run': 'this was a dry run, and nothing was changed.',
  skipped: 'skipped, because it cannot be shown to be safe.',
};

function where({ file, line, column }: BindingPlace): string {
  return `${file}:${line}:${column}`;
}

function printChange(
  result: RenameResult | RelocationResult | TreeShakeResult,
  details: readonly string[],
): string {
  const { diff, gate, summary, outcome } = result;
  const lines = [diff?.trimEnd(), ...details, gate && renderGateReport(gate)];
  return [...lines, `${summary}: ${OUTCOMES[outcome]}`].filter(Boolean).join('\n');
}

/** From `path=a,b`. A path may be given more than once. */
function namesByFile(groups: readonly string[]): Record<string, string[]> {
  const names = new Map<string, string[]>();
  for (const group of groups) {
    const [file = '', list = ''] = group.split('=').map((part) => part.trim());
    names.set(file, [...(names.get(file) ?? []), ...list.split(/[,\s]+/).filter(Boolean)]);
  }
  return Object.fromEntries(names);
}

const relocation = {
  print: (result: RelocationResult): string => printChange(result, []),
  exitCode: ({ outcome }: RelocationResult): 0 | 1 => (outcome === 'rolled-back' ? 1 : 0),
};

export const handlers: Handlers<typeof codemodOperations> = {
  'codemod.findBindings': {
    run: ({ workspace, name }, job) => findBindings(workspace, name, job),
  },
  rename: {
    run: ({ workspace, ...input }, job) =>
      renameInWorkspace({ workspaceRoot: workspace, ...input, ...job }),
    print: (result) =>
      printChange(result, [
        ...result.applied.map((one) => `${where(one)}: ${one.name} → ${one.to}`),
        ...result.skipped.map((one) => `${where(one)}: ${one.name} stays: ${one.reason}`),
        ...result.notes,
      ]),
    exitCode: ({ outcome }) => (outcome === 'rolled-back' || outcome === 'skipped' ? 1 : 0),
  },
  move: {
    run: ({ workspace, ...input }, job) =>
      moveDeclaration({ workspaceRoot: workspace, ...input, ...job }),
    ...relocation,
  },
  split: {
    run: ({ workspace, into, ...input }, job) =>
      splitFile({ workspaceRoot: workspace, into: namesByFile(into), ...input, ...job }),
    ...relocation,
  },
  renameFile: {
    run: ({ workspace, ...input }, job) =>
      renameFile({ workspaceRoot: workspace, ...input, ...job }),
    ...relocation,
  },
  'vendor.treeShake': {
    run: ({ workspace, bundle, ...input }, job) =>
      treeShakeBundle({ workspaceRoot: workspace, bundlePath: bundle, ...input, ...job }),
    print: (result, { preSnapshotTag, dryRun }) =>
      printChange(result, [
        ...result.passes.map(({ pass, removed, bytesBefore, bytesAfter }) => {
          const saved = countOf(bytesBefore - bytesAfter, 'byte');
          return `Pass ${pass}: ${countOf(removed.length, 'dead binding')}, ${saved}`;
        }),
        result.snapshotTag ? `The candidate as it was has the git tag ${result.snapshotTag}.` : '',
        preSnapshotTag && !dryRun && !result.snapshotTag
          ? 'No tag was made: the workspace is not a git repository.'
          : '',
      ]),
  },
};
