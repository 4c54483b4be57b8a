import { writeWorkspaceManifest } from '../../workflows/merge/manifest.ts';
import { mergeReturns } from '../../workflows/merge/merge.ts';
import { packReturn } from '../../workflows/merge/pack-return.ts';
import { renderMergeResult } from '../../workflows/merge/render.ts';
import {
  listPlans,
  planForReview,
  readFileVersions,
  rejectPlan,
  reviewPlan,
} from '../../workflows/merge/review.ts';
import type { MergeResult, WrittenManifest } from '../../protocol/merge.ts';
import type { mergeOperations } from '../../protocol/operations/merge.ts';
import { DrydockError } from '../../support/errors.ts';
import { countOf, formatTable } from '../../support/text.ts';
import type { Handlers } from './handler.ts';

function printManifest({ manifestPath, fileCount }: WrittenManifest): string {
  return `Wrote ${manifestPath} (${countOf(fileCount, 'file')}).`;
}

function exitCodeOf(result: MergeResult | WrittenManifest): number {
  if (!('outcome' in result) || result.outcome !== 'rejected') return 0;
  return result.reason === 'internal-error' ? 2 : 1;
}

export const handlers: Handlers<typeof mergeOperations> = {
  'merge.returns': {
    run: async ({ workspace, plan, approveConfig, writeManifestOnly, ...options }, job) => {
      if (writeManifestOnly) return writeWorkspaceManifest(workspace);
      if (options.mode === 'anchored' && (options.rejectOnForbidden || !options.autoNormalize)) {
        job.onProgress?.({ step: 'warning', message: 'Anchored merges never normalise.' });
      }
      if (plan && (options.returns?.length || options.returnsDir)) {
        throw new DrydockError(
          'bad-input',
          'A plan holds its returns. Give --plan or zips, not both.',
        );
      }
      const given = { workspaceRoot: workspace, planId: plan, approvedConfig: approveConfig };
      return mergeReturns({ ...options, ...given, ...job });
    },
    print: (result) => ('outcome' in result ? renderMergeResult(result) : printManifest(result)),
    exitCode: exitCodeOf,
  },
  'merge.plan': {
    run: ({ workspace, ...options }, job) => planForReview(workspace, { ...options, ...job }),
  },
  'merge.decide': {
    run: ({ workspace: workspaceRoot, approveConfig: approvedConfig, ...options }, job) =>
      mergeReturns({ workspaceRoot, approvedConfig, mode: 'auto', ...options, ...job }),
  },
  'merge.list': {
    run: ({ workspace }) => listPlans(workspace),
    print: ({ plans }) =>
      formatTable(
        plans.map(({ id, status, fileCount, returns }) => [
          id,
          status,
          countOf(fileCount, 'file'),
          returns.join(', '),
        ]),
      ) || 'No plans.',
  },
  'merge.review': {
    run: ({ workspace, planId }) => reviewPlan(workspace, planId),
  },
  'merge.file': {
    run: ({ workspace, planId, path }) => readFileVersions(workspace, planId, path),
  },
  'merge.reject': {
    run: ({ workspace, planId, note }) => rejectPlan(workspace, planId, note),
    print: ({ plan }) => `Rejected plan ${plan.id}.`,
  },
  'merge.writeManifest': {
    run: ({ workspace }) => writeWorkspaceManifest(workspace),
    print: printManifest,
  },
  'merge.packReturn': {
    run: ({ folder, out }) => packReturn({ folder, outPath: out }),
    print: ({ zipPath, changed, removed, warnings }) =>
      [
        `${zipPath}: ${changed.length} changed, ${removed.length} removed`,
        ...removed.map((file) => `  removes ${file}`),
        ...warnings.map((warning) => `Warning: ${warning}`),
      ].join('\n'),
  },
};
