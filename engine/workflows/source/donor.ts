import { formatSource } from '../../code/format.ts';
import type { Job } from '../../protocol/operation.ts';
import type { DonorCode, DonorPart, SourcePlace } from '../../protocol/source.ts';
import { kindOf } from '../../prove/match/site/kinds.ts';
import { DrydockError } from '../../support/errors.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { donorSite } from '../../workspace/site.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { isBinary } from './files.ts';
import { withUnixLineEnds } from './line-ends.ts';
import { pairingOf } from './pairing.ts';
import { functionsOf, inlineScriptsOf, readSiteText } from './scripts.ts';

const NAMES: Readonly<Record<string, string>> = { script: 'donor.js', style: 'donor.css' };

async function textOf(workspace: Workspace, { url, inline }: DonorPart): Promise<string> {
  const text = await readSiteText(await donorSite(workspace), url);
  const span =
    inline === undefined ? { start: 0, end: Infinity } : inlineScriptsOf(text ?? '')[inline];
  if (text !== undefined && span && !isBinary(text)) return text.slice(span.start, span.end);
  throw new DrydockError(
    'missing-file',
    `The donor has no such text at ${url}. Choose another file.`,
  );
}

/** Layout changes neither the number of functions nor their order, so a function keeps its index. */
export async function readDonorCode(
  workspace: Workspace,
  part: DonorPart,
  { signal }: Job = {},
): Promise<DonorCode> {
  const kind = part.inline === undefined ? kindOf(part.url) : 'script';
  const name = NAMES[kind];
  const deployed = await textOf(workspace, part);
  const laidOut = name ? await formatSource(name, deployed).catch(() => deployed) : deployed;
  const text = withUnixLineEnds(laidOut);
  const counterparts = new Map<number, SourcePlace>();
  const paired = pairingOf(workspace, await hashCandidate(workspace))?.functions ?? [];
  for (const { donor, place } of paired) {
    if (donor?.url === part.url && donor.inline === part.inline)
      counterparts.set(donor.index, { ...place, column: Math.max(1, place.column - 1) });
  }
  const functions = kind === 'script' ? await functionsOf(workspace, text, signal) : [];
  return {
    name: name ?? part.url,
    text,
    functions: functions.map(({ start, end }, index) => {
      return { start, end, counterpart: counterparts.get(index) };
    }),
  };
}
