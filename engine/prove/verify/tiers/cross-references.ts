import { existsSync } from 'node:fs';
import path from 'node:path';
import { blobFile } from '../../../workspace/ledger/blobs.ts';
import { RECOVERED_FOLDER } from '../../../protocol/recover.ts';
import { codeOf } from '../../../support/errors.ts';
import { listFiles } from '../../../support/files.ts';
import { isInside, resolveInside, toPosix } from '../../../support/paths.ts';
import { countOf } from '../../../support/text.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import type { LabDocument } from '../documents.ts';
import { describeSkip, jsonParseLimit } from '../json-limits.ts';
import type { Link } from '../links.ts';
import type { Finding, Tier } from '../tier.ts';

type Resolution = 'found' | 'missing' | 'outside';

const MOVABLE = /^(src|public|\.lab\/recover\/recovered)\//;

export const crossReferences: Tier = {
  id: '1a',
  name: 'tier1.cross-references',
  title: 'Cross references',
  severity: 'red',
  async check(context) {
    const documents = await context.documents();
    const resolve = await createResolver(context.workspace, documents);
    const findings: Finding[] = [];
    let count = 0;
    for (const document of documents) {
      const { file, links } = document;
      if (!links) {
        findings.push({ file, message: describeSkip(file, jsonParseLimit()), severity: 'yellow' });
      }
      for (const link of links?.links ?? []) {
        count++;
        const resolution = await resolve(link, file);
        if (resolution !== 'found') findings.push(describe(document, link, resolution));
      }
    }
    return { findings, summary: `${countOf(count, 'reference')} followed` };
  },
};

function describe({ file, links }: LabDocument, link: Link, resolution: Resolution): Finding {
  const subject = `${link.field} refers to ${link.target}`;
  if (resolution === 'outside')
    return { file, message: `${subject}, which is outside the workspace.` };
  // The ledger cannot be edited, the candidate moves on, and recovered files are there to be taken.
  const mayBeGone = link.kind === 'path' && (links?.entryId || MOVABLE.test(link.target));
  return { file, message: `${subject}, which is missing.`, severity: mayBeGone ? 'yellow' : 'red' };
}

async function createResolver(
  { root, candidateRoot }: Workspace,
  documents: readonly LabDocument[],
): Promise<(link: Link, from: string) => Promise<Resolution>> {
  const entryIds = new Set(
    documents.map(({ file, links }) => links?.entryId ?? path.basename(file, '.json')),
  );
  // One listing answers for the thousands of recovered files that the ledger can name.
  const found = new Set(
    (await listFiles(path.join(root, RECOVERED_FOLDER))).map(
      (file) => `${RECOVERED_FOLDER}/${file}`,
    ),
  );

  return async ({ kind, target }, from) => {
    if (kind === 'entry') return entryIds.has(target) ? 'found' : 'missing';
    if (kind === 'blob') return existsSync(blobFile(root, target)) ? 'found' : 'missing';
    if (found.has(target)) return 'found';
    const base = /^(src|public)\//.test(target) ? candidateRoot : root;
    const fromRoot = await locate(root, path.resolve(base, toPosix(target)));
    if (fromRoot === 'found') found.add(target);
    if (fromRoot === 'found' || from.startsWith('.lab/ledger/')) return fromRoot;
    // A manifest may name its files relative to itself.
    const beside = await locate(root, path.resolve(root, path.dirname(from), toPosix(target)));
    return beside === 'found' ? beside : fromRoot;
  };
}

async function locate(root: string, file: string): Promise<Resolution> {
  if (!isInside(root, file)) return 'outside';
  if (!existsSync(file)) return 'missing';
  try {
    await resolveInside(root, file);
    return 'found';
  } catch (error) {
    if (codeOf(error) === 'outside-root') return 'outside';
    throw error;
  }
}
