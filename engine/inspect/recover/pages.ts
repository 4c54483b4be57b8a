import type { InlineReport, InlineScript } from '../../protocol/recover.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { attributeOf, decodeHtml, listElements, scriptKindOf } from '../../code/html.ts';
import { lineIndexOf } from '../../code/positions.ts';
import { PAGE_FILE, type RecoveryContext, filesMatching, readDonorFile } from './donor.ts';

export interface DonorPage {
  readonly file: string;
  readonly inline: readonly InlineScript[];
  /** What its elements load. */
  readonly urls: readonly string[];
}

export function readPages(context: RecoveryContext): Promise<DonorPage[]> {
  return mapLimit(filesMatching(context, PAGE_FILE), FILE_CONCURRENCY, async (file) => {
    const { text } = decodeHtml(await readDonorFile(context, file));
    const lines = lineIndexOf(text);
    const elements = listElements(text);
    const inline = elements.flatMap((element): InlineScript[] => {
      const kind = scriptKindOf(element);
      if (!kind || kind === 'importmap' || element.attributes.has('src')) return [];
      const code = text.slice(element.content.start, element.content.end);
      const { line } = lines.positionAt(element.start);
      return code.trim() ? [{ page: file, line, kind, bytes: Buffer.byteLength(code) }] : [];
    });
    const urls = elements.flatMap((element) =>
      ['src', 'href', 'poster'].flatMap((name) => attributeOf(element, name) ?? []),
    );
    return { file, inline, urls };
  });
}

const REASONS: Record<InlineReport['status'], string> = {
  yielded: 'The donor is classified as inline-script, so splitting its scripts is left to seeding.',
  suggested: 'Each inline script can move to a file of its own.',
  none: 'No page has an inline script.',
};

export function reportInline(pages: readonly DonorPage[], yielded: boolean): InlineReport {
  const scripts = pages.flatMap(({ inline }) => inline);
  const status = yielded ? 'yielded' : scripts.length > 0 ? 'suggested' : 'none';
  const suggestions = (yielded ? [] : pages).flatMap(({ file, inline }) =>
    inline.map((script, position) => ({
      ...script,
      suggestedPath: `src/${file.replace(PAGE_FILE, '')}.inline${position > 0 ? `-${position + 1}` : ''}.js`,
    })),
  );
  return {
    schemaVersion: 'drydock-inline-report/v1',
    authoritative: false,
    status,
    yielded,
    reason: REASONS[status],
    scripts,
    suggestions,
  };
}
