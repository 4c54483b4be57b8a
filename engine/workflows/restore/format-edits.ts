import { mapLimit } from '../../support/concurrency.ts';
import { decodeText } from '../../support/text.ts';
import { formatSource } from '../../code/format.ts';
import type { FileEdits } from '../../workspace/edits.ts';

/** The same edits with their scripts formatted. One that cannot be formatted stays as it is. */
export async function formatEdits(edits: FileEdits): Promise<FileEdits> {
  const formatted = await mapLimit([...edits], 2, async ([file, content]) => {
    if (content === null || !/^src\/.*\.[cm]?js$/.test(file)) return [file, content] as const;
    const { text } = decodeText(Buffer.from(content));
    return [file, await formatSource(file, text).catch(() => content)] as const;
  });
  return new Map(formatted);
}
