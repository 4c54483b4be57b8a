import {
  type PackOptions,
  packForAgent,
  packMultiBriefThreads,
} from '../../workflows/cleanup/packs.ts';
import {
  readProgressTimeline,
  renderSnapshotReport,
  renderWorkspaceSnapshotReport,
  reportBundleProgress,
  reportWorkspaceProgress,
} from '../../inspect/progress/progress-report.ts';
import { listBriefs } from '../../workflows/cleanup/queue.ts';
import {
  generateCleanupRound,
  showBrief,
  writeCleanupBriefs,
} from '../../workflows/cleanup/rounds.ts';
import { splitMultiBriefResponse } from '../../workflows/cleanup/split-response.ts';
import { briefHotspot, subdivideBriefs } from '../../workflows/cleanup/subdivide.ts';
import type { BriefList, CleanupRound } from '../../protocol/cleanup.ts';
import type { Job } from '../../protocol/operation.ts';
import type { cleanupOperations } from '../../protocol/operations/cleanup.ts';
import type { OperationInput } from '../../protocol/table.ts';
import { countOf, formatTable } from '../../support/text.ts';
import type { Handlers } from './handler.ts';

function withWarnings(job: Job): Job & { onWarning(message: string): void } {
  return { ...job, onWarning: (message) => job.onProgress?.({ step: 'warning', message }) };
}

function warningLines(warnings: readonly string[]): string[] {
  return warnings.map((warning) => `Warning: ${warning}`);
}

function printBriefs({ briefs }: BriefList): string {
  if (briefs.length === 0) return 'No briefs.';
  return formatTable(
    briefs.map(({ id, status, mangled, file = '', region, title = '' }) => [
      id,
      status,
      mangled === undefined ? '' : countOf(mangled, 'name'),
      region ? `${file}:${region.startLine}-${region.endLine}` : file,
      title,
    ]),
  );
}

function printRound(round: CleanupRound): string {
  const summary = `Round ${round.round}: ${countOf(round.briefs.length, 'brief')} in ${round.folder}`;
  return [printBriefs(round), summary, ...warningLines(round.warnings)].join('\n');
}

function packOptions(input: OperationInput<'briefs.packForAgent'>, job: Job): PackOptions {
  const { workspace, briefs, out, ...choice } = input;
  return { workspaceRoot: workspace, briefIds: briefs, outDir: out, ...choice, ...job };
}

export const handlers: Handlers<typeof cleanupOperations> = {
  'progress.workspace': {
    run: ({ workspace, ...options }, job) =>
      reportWorkspaceProgress({ workspaceRoot: workspace, ...options, ...withWarnings(job) }),
    print: ({ snapshot, comparison }) => renderWorkspaceSnapshotReport(snapshot, comparison),
  },
  'progress.bundle': {
    run: ({ workspace: workspaceRoot, bundle: bundlePath, append }, job) =>
      reportBundleProgress({ workspaceRoot, bundlePath, append, ...withWarnings(job) }),
    print: ({ snapshot, comparison }) => renderSnapshotReport(snapshot, comparison),
  },
  'progress.timeline': {
    run: ({ workspace }, job) => readProgressTimeline(workspace, job),
  },
  'briefs.write': {
    run: ({ workspace }, job) => writeCleanupBriefs({ workspaceRoot: workspace, ...job }),
    print: printRound,
  },
  'briefs.list': {
    run: ({ workspace, status }) => listBriefs({ workspaceRoot: workspace, status }),
    print: (list) => [printBriefs(list), ...warningLines(list.warnings ?? [])].join('\n'),
  },
  'briefs.show': {
    run: ({ workspace, id }) => showBrief(workspace, id),
    print: ({ markdown }) => markdown,
  },
  'briefs.subdivide': {
    run: ({ workspace, bundle, ...options }, job) =>
      subdivideBriefs({ workspaceRoot: workspace, bundlePath: bundle, ...options, ...job }),
    print: ({ emitted, pruned, warnings }) =>
      [`Emitted ${countOf(emitted, 'brief')}, pruned ${pruned}.`, ...warningLines(warnings)].join(
        '\n',
      ),
  },
  'briefs.round': {
    run: ({ workspace, bundle, ...options }, job) =>
      generateCleanupRound({ workspaceRoot: workspace, bundlePath: bundle, ...options, ...job }),
    print: printRound,
  },
  'briefs.fromHotspot': {
    run: ({ workspace, ...place }) => briefHotspot({ workspaceRoot: workspace, ...place }),
  },
  'briefs.packForAgent': {
    run: (input, job) => packForAgent(packOptions(input, job)),
    print: ({ briefIds, zipPath, folder }) =>
      `Packed ${countOf(briefIds.length, 'brief')}.\n${formatTable([
        ['To send', zipPath],
        ['To edit here', folder],
      ])}`,
  },
  'briefs.packThreads': {
    run: (input, job) => packMultiBriefThreads(packOptions(input, job)),
    print: ({ variants }) =>
      [
        formatTable(
          variants.map(({ promptPath, briefIds }) => [
            promptPath,
            countOf(briefIds.length, 'brief'),
          ]),
        ),
        'Save each reply as response.md beside its prompt, then run `drydock briefs split`.',
      ].join('\n'),
  },
  'briefs.splitResponse': {
    run: ({ threadDir, response }) =>
      splitMultiBriefResponse({ threadDir, responsePath: response }),
    print: ({ parsed, files, missing, warnings, returnPath }) =>
      [
        `Read answers to ${countOf(parsed.length, 'brief')}.`,
        ...(files.length > 0 ? [`Whole files: ${files.join(', ')}`] : []),
        ...(missing.length > 0 ? [`Not answered: ${missing.join(', ')}`] : []),
        ...warningLines(warnings),
        ...(returnPath ? [`Return: ${returnPath}`] : []),
      ].join('\n'),
  },
};
