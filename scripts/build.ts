// Builds dist/: the engine with its types and page scripts, the cockpit, and the sample's donor.
import { createRequire } from 'node:module';
import path from 'node:path';
import { listFiles, removeTree, writeAtomic } from '../engine/support/files.ts';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { bundlePageScript } from '../engine/support/page-script.ts';
import { runProgram } from '../engine/support/processes.ts';
import { buildCockpit } from './build-cockpit.ts';
import { buildSample } from './build-sample.ts';

const dist = path.join(PACKAGE_ROOT, 'dist');

async function buildEngine(): Promise<void> {
  await removeTree(path.join(dist, 'engine'));
  const typescript = path.dirname(
    createRequire(import.meta.url).resolve('typescript/package.json'),
  );
  const args = [path.join(typescript, 'bin', 'tsc'), '--project', 'tsconfig.build.json'];
  const { exitCode, stdout, stderr } = await runProgram(process.execPath, args, {
    cwd: PACKAGE_ROOT,
  });
  if (exitCode !== 0) throw new Error(`The engine did not compile:\n${stdout}${stderr}`);

  const engine = path.join(PACKAGE_ROOT, 'engine');
  for (const file of (await listFiles(engine)).filter((name) => name.endsWith('.page.ts'))) {
    const target = path.join(dist, 'engine', file.replace(/\.ts$/, '.bundle.js'));
    await writeAtomic(target, await bundlePageScript(path.join(engine, file)));
  }
}

await Promise.all([buildEngine(), buildCockpit(dist), buildSample(dist)]);
