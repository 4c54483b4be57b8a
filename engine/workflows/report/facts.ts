import { z } from 'zod';
import { WORKSPACE_HISTORY, readHistory } from '../../inspect/progress/history.ts';
import { measureProgress } from '../../inspect/progress/progress.ts';
import { loadReport } from '../../prove/parity/store.ts';
import type { RestoreReport } from '../../protocol/operations/restore.ts';
import type { WorkspaceStatus } from '../../protocol/operations/workspace.ts';
import type { ParityDifference, ParityReport } from '../../protocol/parity.ts';
import { loadRestoreReport } from '../restore/progress.ts';
import { readIfExists } from '../../support/files.ts';
import { resolveInside } from '../../support/paths.ts';
import { decodeText } from '../../support/text.ts';
import { LAYOUT, type Workspace, workspacePath } from '../../workspace/layout.ts';
import { classificationSchema } from '../../workspace/schemas.ts';
import { readJsonIfValid } from '../../support/json.ts';
import { readWorkspaceStatus } from '../../workspace/status.ts';
import { hashCandidate } from '../../workspace/tree.ts';

const totalsSchema = z.object({
  files: z.number(),
  ownBytes: z.number(),
  vendorBytes: z.number(),
  mangledDeclarations: z.number(),
  mangledRatio: z.number(),
});

export type Totals = z.infer<typeof totalsSchema>;

export interface Excerpt {
  readonly file: string;
  readonly text: string;
}

export interface ReportFacts {
  readonly status: WorkspaceStatus;
  readonly restore: RestoreReport | null;
  /** Null unless it is about the candidate as it is now. */
  readonly parity: ParityReport | null;
  readonly before?: Totals;
  readonly after: Totals;
  readonly excerpts: { readonly before?: Excerpt; readonly after?: Excerpt };
  /** As `data:` URLs, by workspace-relative path. */
  readonly pictures: ReadonlyMap<string, string>;
  /** The screens show a recorded back end's data, so the report neither shows nor quotes them. */
  readonly holdsData: boolean;
}

/** With more, the page grows too heavy to send. States that are not green come first. */
const MAX_PICTURED_STATES = 8;
const EXCERPT_LENGTH = 1100;

async function readWorkspaceBytes({ root }: Workspace, file: string): Promise<Buffer | undefined> {
  return readIfExists(await resolveInside(root, file));
}

async function excerptOf(workspace: Workspace, file?: string): Promise<Excerpt | undefined> {
  const bytes = file === undefined ? undefined : await readWorkspaceBytes(workspace, file);
  return file && bytes
    ? { file, text: decodeText(bytes).text.slice(0, EXCERPT_LENGTH) }
    : undefined;
}

async function loadPictures(
  workspace: Workspace,
  parity: ParityReport | null,
): Promise<Map<string, string>> {
  const states = (parity?.states ?? []).toSorted(
    (a, b) => Number(a.verdict === 'green') - Number(b.verdict === 'green'),
  );
  const pictures = new Map<string, string>();
  for (const { pictures: files } of states.slice(0, MAX_PICTURED_STATES)) {
    for (const file of [files.donor, files.candidate ?? files.donor]) {
      const bytes = await readWorkspaceBytes(workspace, file);
      if (bytes) pictures.set(file, `data:image/png;base64,${bytes.toString('base64')}`);
    }
  }
  return pictures;
}

function withoutDetails(report: ParityReport): ParityReport {
  const brief = (found: readonly ParityDifference[] = []): ParityDifference[] =>
    found.map(({ channel }) => ({ channel, message: `In ${channel}.` }));
  const states = report.states.map((state, index) => ({
    ...state,
    // The explorer names a state after the control that it clicked.
    name: `state ${index + 1}`,
    differences: brief(state.differences),
    minor: brief(state.minor),
    unstable: brief(state.unstable),
  }));
  return { ...report, states };
}

export async function gatherFacts(workspace: Workspace): Promise<ReportFacts> {
  const latest = await loadReport(workspace);
  const current = latest?.candidateHash === (await hashCandidate(workspace)) ? latest : null;
  const holdsData = workspace.lab.source?.holdsData ?? false;
  const parity = current && holdsData ? withoutDetails(current) : current;
  const history = await readHistory(workspacePath(workspace, WORKSPACE_HISTORY)).catch(
    () => undefined,
  );
  const progress = await measureProgress(workspace);
  const classified = await readJsonIfValid(
    workspacePath(workspace, LAYOUT.classification),
    classificationSchema,
  );
  const entry = classified?.entryScripts.at(-1);
  const bySize = progress.files.toSorted((a, b) => a.bytes - b.bytes);
  return {
    status: await readWorkspaceStatus({ workspaceRoot: workspace.root }),
    restore: await loadRestoreReport(workspace),
    parity,
    before: totalsSchema.safeParse(history?.snapshots[0]?.totals).data,
    after: progress.totals,
    excerpts: {
      before: await excerptOf(workspace, entry && `${LAYOUT.donor}/${entry}`),
      // The file of middle size, which is neither the best case nor the worst.
      after: await excerptOf(workspace, bySize[Math.floor(bySize.length / 2)]?.file),
    },
    pictures: await loadPictures(workspace, holdsData ? null : parity),
    holdsData,
  };
}
