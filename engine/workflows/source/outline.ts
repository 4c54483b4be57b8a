import { isScriptFile } from '../../code/parse.ts';
import { lineIndexOf } from '../../code/positions.ts';
import { indexFrom } from '../../code/spans.ts';
import { loadEffectiveAllowlist } from '../../inspect/progress/allowlist.ts';
import { isMangledName } from '../../inspect/progress/classify.ts';
import type { Evidence } from '../../protocol/match.ts';
import type { Job } from '../../protocol/operation.ts';
import type { SourceHit, SourceOutline, SourcePlace } from '../../protocol/source.ts';
import type { FunctionFacts } from '../../prove/coverage/functions.ts';
import { readMatchRecords } from '../../prove/match/records.ts';
import { loadMatchReport } from '../../prove/match/store.ts';
import { loadReport } from '../../prove/parity/store.ts';
import { storedAnalysis } from '../../workspace/analysis-store.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import type { SourceFacts } from './facts.ts';
import { listFilesUnder, readSource } from './files.ts';
import { hitsIn } from './hits.ts';
import { type PairedFunction, pairingOf } from './pairing.ts';

const NO_FACTS: SourceFacts = { functions: [], declarations: [], bindings: [] };
const WEAKEST_FIRST = ['open', 'tested', undefined, 'accepted', 'sourced', 'matched'] as const;

async function factsOf(
  workspace: Workspace,
  file: string,
  content: string,
  signal?: AbortSignal,
): Promise<SourceFacts> {
  if (!isScriptFile(file)) return NO_FACTS;
  const request = { analyser: 'workflows/source/facts', file, content };
  return (await storedAnalysis<SourceFacts>(workspace, request, signal)).facts ?? NO_FACTS;
}

/** A body with no entry of its own in the source map leads to a place in its function's head. */
function ownerOfBody(
  functions: readonly FunctionFacts[],
): (offset: number) => FunctionFacts | undefined {
  const byBody = new Map(functions.map((found) => [found.bodyStart, found]));
  return (offset) => {
    const before = functions[indexFrom(functions, offset) - 1];
    return byBody.get(offset) ?? (before && offset < before.bodyStart ? before : undefined);
  };
}

async function graderOf(
  workspace: Workspace,
): Promise<(paired: PairedFunction) => Evidence | undefined> {
  const { accepted } = await readMatchRecords(workspace);
  const units = (await loadMatchReport(workspace))?.unmatched ?? [];
  const tested = new Set(units.filter((unit) => unit.evidence === 'tested').map(({ id }) => id));
  return ({ standing }) => {
    if (typeof standing !== 'object') return standing;
    if (accepted.has(standing.unit)) return 'accepted';
    return tested.has(standing.unit) ? 'tested' : 'open';
  };
}

export async function outlineSource(
  workspace: Workspace,
  path: string,
  { signal }: Job = {},
): Promise<SourceOutline> {
  const candidateHash = await hashCandidate(workspace);
  const { file, hash, text } = await readSource({ workspaceRoot: workspace.root, file: path });
  const { functions, declarations } = await factsOf(workspace, file, text, signal);
  const pairing = pairingOf(workspace, candidateHash);
  const inFile = pairing?.functions.filter(({ place }) => place.file === file) ?? [];
  const lines = lineIndexOf(text);
  const ownerOf = ownerOfBody(functions);
  const copies = Map.groupBy(inFile, ({ place }) => ownerOf(lines.offsetAt(place)));
  const grade = await graderOf(workspace);
  const parity = await loadReport(workspace);
  const coverage = parity?.candidateHash === candidateHash ? parity.coverage : undefined;
  const ran = coverage?.files.find((covered) => covered.file === file)?.ran;
  const url = pairing?.urls.get(file);
  const first = inFile.find(({ donor }) => donor)?.donor;
  return {
    hash,
    declarations,
    isPaired: pairing !== undefined,
    donor: first ? { url: first.url, inline: first.inline } : url ? { url } : undefined,
    functions: functions.map((found, index) => {
      // A function may be built into several scripts.
      const built = copies.get(found) ?? [];
      const grades = built.map(grade);
      return {
        name: found.name,
        start: found.start,
        end: found.end,
        evidence: WEAKEST_FIRST.find((evidence) => grades.includes(evidence)),
        ran: ran === undefined ? undefined : ran[index] === '1',
        donor: built[0]?.donor,
      };
    }),
  };
}

/** Goes on through the scripts under `src/` and round again. It enters no vendor's code. */
export async function findNextMangledName(
  workspace: Workspace,
  from: SourcePlace,
  { signal }: Job = {},
): Promise<SourceHit | null> {
  const allowlist = await loadEffectiveAllowlist({ workspaceRoot: workspace.root });
  const own = (await listFilesUnder(workspace, 'src')).filter(
    (file) => !file.startsWith('src/vendor/'),
  );
  const later = own.filter((file) => file > from.file);
  const earlier = own.filter((file) => file <= from.file);
  for (const [turn, file] of [from.file, ...later, ...earlier].entries()) {
    if (!isScriptFile(file)) continue;
    signal?.throwIfAborted();
    const { text } = await readSource({ workspaceRoot: workspace.root, file });
    const after = turn === 0 ? lineIndexOf(text).offsetAt(from) : -1;
    const { bindings } = await factsOf(workspace, file, text, signal);
    const found = bindings.find(
      ([offset, name]) => offset > after && isMangledName(name, allowlist),
    );
    if (!found) continue;
    const [start, name] = found;
    return hitsIn(file, text, [{ start, end: start + name.length }])[0] ?? null;
  }
  return null;
}
