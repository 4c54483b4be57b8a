// npm run bench -- compat-scale [--one-file]: scanning 50 MB may cost at most 12 times 5 MB.
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { scanCompat } from '../../engine/compat/index.ts';
import { readText, removeTree, writeAtomic } from '../../engine/support/files.ts';
import { corpusApp } from '../support/corpus.ts';

const COPIES = 10;
const MAX_RATIO = 12;

async function measure(name: string, folder: string): Promise<number> {
  const started = performance.now();
  const { scanned, skipped } = await scanCompat({ folder });
  if (skipped[0]) throw new Error(`${skipped[0].path} was not scanned: ${skipped[0].reason}`);
  const seconds = (performance.now() - started) / 1000;
  console.log(`${name}: ${(scanned.bytes / 1e6).toFixed(1)} MB in ${seconds.toFixed(1)} s`);
  return seconds;
}

export async function run(args: string[]): Promise<void> {
  const bundle = await readText(path.join((await corpusApp('molstar')).folder, 'molstar.js'));
  // Each copy differs, because a scan reads equal files only once.
  const copies = Array.from({ length: COPIES }, (_item, index) => `{${bundle}\n}// ${index}\n`);
  const scratch = await fs.mkdtemp(path.join(os.tmpdir(), 'drydock-bench-'));
  try {
    await writeAtomic(path.join(scratch, 'small', 'app.js'), copies[0] as string);
    const files = args.includes('--one-file') ? [copies.join('')] : copies;
    for (const [index, text] of files.entries()) {
      await writeAtomic(path.join(scratch, 'large', `app-${index}.js`), text);
    }
    await measure('Warm-up, which loads the data', path.join(scratch, 'small'));
    const small = await measure('Small', path.join(scratch, 'small'));
    const ratio = (await measure('Large', path.join(scratch, 'large'))) / small;
    console.log(`Ratio: ${ratio.toFixed(1)} (at most ${MAX_RATIO})`);
    if (ratio > MAX_RATIO) process.exitCode = 1;
  } finally {
    await removeTree(scratch);
  }
}
