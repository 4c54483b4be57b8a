// Code from a source map or a pinned package is built by another compiler than the donor's, so it
// need not match. Once parity agrees, its build is what later edits are compared with.
import type { BuildOptions } from '../../workspace/build/candidate-site.ts';
import { type Workspace, isStaged } from '../../workspace/layout.ts';
import { writeBlob } from '../../workspace/ledger/blobs.ts';
import { type SourcedFile, recordSourced } from './records.ts';
import { matchWorkspace } from './run.ts';
import type { BuildMatch, FileMatch, Finding } from './site/compare-build.ts';
import { kindOf } from './site/kinds.ts';
import { loadMatchReport } from './store.ts';

export interface SourcingOptions extends BuildOptions {
  /** The files that the change on trial takes from a source map or a package. */
  readonly sourceFiles?: readonly string[];
}

/** None while anything differs without the change, or that would come in under their cover. */
export async function sourcesToTrust(
  workspace: Workspace,
  options: SourcingOptions,
): Promise<readonly string[] | undefined> {
  if (!options.sourceFiles || !isStaged(workspace)) return undefined;
  const live = { ...workspace, candidateRoot: workspace.root, pending: undefined };
  const { verdict } = (await loadMatchReport(live)) ?? (await matchWorkspace(live, options));
  return verdict === 'green' ? options.sourceFiles : undefined;
}

function hasCode({ candidate }: Finding): boolean {
  return candidate.end > candidate.start;
}

function isExplainedBy(files: ReadonlySet<string>, url: string, finding: Finding): boolean {
  // A bundler makes files of its own, and joins the code of others.
  if (finding.lacking) return finding.lacking === 'donor' || /^(script|style)$/.test(kindOf(url));
  if (finding.kind === 'asset') return false;
  const file = finding.place?.file;
  if (file === undefined || files.has(file) || /(^|\/)node_modules\//.test(file)) return true;
  // The donor's own build of that code is gone.
  return !hasCode(finding);
}

function countsOf({ findings, sourced }: FileMatch): Pick<SourcedFile, 'functions' | 'others'> {
  const counts = { functions: sourced?.functions ?? 0, others: sourced?.others ?? 0 };
  for (const finding of findings.filter(hasCode)) {
    counts.functions += finding.kind === 'function' ? 1 : (finding.functions ?? 0);
    if (finding.kind !== 'function') counts.others++;
  }
  return counts;
}

/** Records each built file that differs from the donor's only in what `sourceFiles` put there. */
export async function recordSourcedFiles(
  workspace: Workspace,
  { files, site }: BuildMatch,
  sourceFiles: readonly string[],
): Promise<void> {
  const trusted = new Set(sourceFiles);
  const sourced: Record<string, SourcedFile> = {};
  for (const file of files) {
    const { findings, url } = file;
    if (findings.length === 0 || !findings.every((one) => isExplainedBy(trusted, url, one)))
      continue;
    const built = await site.read(url);
    sourced[url] = {
      ...countsOf(file),
      hash: built ? await writeBlob(workspace.root, built) : null,
    };
  }
  if (Object.keys(sourced).length > 0) await recordSourced(workspace, sourced);
}
