// Code from a source map or a pinned package is built by another compiler than the donor's, so it
// need not match. Once parity agrees, its build is what later edits are compared with.
import { analyseInWorker } from '../../code/pool.ts';
import { haveSameRules } from '../../code/style-meaning.ts';
import type { BuildOptions } from '../../workspace/build/candidate-site.ts';
import { type Workspace, isStaged } from '../../workspace/layout.ts';
import { writeBlob } from '../../workspace/ledger/blobs.ts';
import { type SourcedFile, recordSourced } from './records.ts';
import { matchWorkspace } from './run.ts';
import { ALWAYS_ASSUMED } from './script/compare.ts';
import type { SameFunctions } from './script/same-functions-work.ts';
import type { BuildMatch, FileMatch, Finding } from './site/compare-build.ts';
import { kindOf } from './site/kinds.ts';
import { outlineOf } from './site/loading.ts';
import { loadMatchReport } from './store.ts';

export interface SourcingOptions extends BuildOptions {
  /** The files that the change on trial takes from a source map or a package. */
  readonly sourceFiles?: readonly string[];
}

type Counts = Pick<SourcedFile, 'functions' | 'others' | 'assumptions'>;

/** Below it, the walk from the top level has kept in step. */
const MIN_SHARE_SOURCED = 0.25;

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

/** Scenarios see few of a stylesheet's rules, so sources may respell them and do no more. */
function keepsRules({ findings, texts }: FileMatch): boolean {
  const hasOtherStyles = findings.some(({ kind }) => kind === 'style');
  return !hasOtherStyles || haveSameRules(texts.donor, texts.candidate);
}

function countsOf({ findings, sourced }: FileMatch): Counts {
  const { functions = 0, others = 0, assumptions } = sourced ?? {};
  const counts = { functions, others, assumptions };
  for (const finding of findings.filter(hasCode)) {
    counts.functions += finding.kind === 'function' ? 1 : (finding.functions ?? 0);
    if (finding.kind !== 'function') counts.others++;
  }
  return counts;
}

/**
 * A rebuilt script has its functions in another order and in other wrappers, so the walk from its
 * top level pairs few of them. They are looked for one by one.
 */
async function countsByFunction(
  workspace: Workspace,
  { loadings, refused }: BuildMatch,
  file: FileMatch,
  signal?: AbortSignal,
): Promise<Counts> {
  const counts = countsOf(file);
  const { url, texts, findings, sourced } = file;
  const isWhole = !sourced && kindOf(url) === 'script' && findings.every(({ lacking }) => !lacking);
  const isRefused = refused.some((name) => ALWAYS_ASSUMED.includes(name));
  if (!isWhole || isRefused || counts.functions < file.functions * MIN_SHARE_SOURCED) return counts;
  const request = {
    analyser: 'prove/match/script/same-functions-work',
    file: 'script.js',
    content: texts.candidate,
    input: { ...loadings.of(url), refused, donor: texts.donor },
  };
  const { facts } = await analyseInWorker<SameFunctions>(request, signal);
  const { functions: all } = await outlineOf(workspace, texts.candidate, signal);
  const rest = Math.max(0, all - (facts?.count ?? 0));
  const assumptions = facts?.count ? [...facts.assumptions] : [];
  return { ...counts, functions: rest, assumptions };
}

/** Records each built file that differs from the donor's only in what `sourceFiles` put there. */
export async function recordSourcedFiles(
  workspace: Workspace,
  match: BuildMatch,
  sourceFiles: readonly string[],
  signal?: AbortSignal,
): Promise<void> {
  const { files, site } = match;
  const trusted = new Set(sourceFiles);
  const sourced: Record<string, SourcedFile> = {};
  for (const file of files) {
    const { findings, url } = file;
    const isExplained = findings.every((one) => isExplainedBy(trusted, url, one));
    if (findings.length === 0 || !isExplained || !keepsRules(file)) continue;
    const built = await site.read(url);
    sourced[url] = {
      ...(await countsByFunction(workspace, match, file, signal)),
      hash: built ? await writeBlob(workspace.root, built) : null,
    };
  }
  if (Object.keys(sourced).length > 0) await recordSourced(workspace, sourced);
}
