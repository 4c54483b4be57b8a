// npm run bench -- compat-corpus [app…]: each real app's floors, with the use that sets each.
import { scanCompat } from '../../engine/api/compat.ts';
import { MAIN_BROWSERS } from '../../engine/inspect/compat/data/catalog.ts';
import { reportFloors } from '../../engine/inspect/compat/report/floors.ts';
import { printFloors } from '../../engine/inspect/compat/report/print.ts';
import { corpusApp, listCorpus } from '../support/corpus.ts';

export async function run(args: string[]): Promise<void> {
  const names = args.length > 0 ? args : (await listCorpus()).map(({ name }) => name);
  for (const name of names) {
    const report = reportFloors(await scanCompat({ folder: (await corpusApp(name)).folder }));
    const browsers = report.browsers.slice(0, MAIN_BROWSERS.length);
    console.log(`${name}\n${printFloors({ ...report, browsers })}\n`);
  }
}
