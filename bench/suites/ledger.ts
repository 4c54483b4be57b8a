// The cost of an append, and of the timeline's first page, on a long ledger and on a short one.
import { appendEntries, appendEntry } from '../../engine/ledger/append.ts';
import { readLedgerPage } from '../../engine/ledger/read.ts';
import type { LedgerDraft } from '../../engine/protocol/ledger.ts';
import { alternate, median, withTemporaryFolder } from '../support/side-by-side.ts';

const NOTE: LedgerDraft = { kind: 'note', phase: 'cleanup', summary: 'A note' };

async function time(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

export function run(): Promise<void> {
  return withTemporaryFolder(async (folder) => {
    const [short, long] = [`${folder}/short`, `${folder}/long`];
    await appendEntries(short, Array<LedgerDraft>(100).fill(NOTE));
    await appendEntries(long, Array<LedgerDraft>(100_000).fill(NOTE));
    const jobs = {
      'Ledger append': (root: string) => appendEntry(root, NOTE),
      'First page of the timeline': (root: string) => readLedgerPage(root, { limit: 100 }),
    };
    for (const [name, job] of Object.entries(jobs)) {
      const times = await alternate(21, {
        short: () => time(() => job(short)),
        long: () => time(() => job(long)),
      });
      const [few, many] = [median(times.short), median(times.long)];
      console.log(
        `${name}: ${many.toFixed(1)} ms at 100,000 entries, ${few.toFixed(1)} ms at 100 (${(many / few).toFixed(2)}×)`,
      );
    }
  });
}
