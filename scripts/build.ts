// Builds dist/: the engine with its types and page scripts, the cockpit, and the sample's donor.
import fs from 'node:fs/promises';
import { createRequire } from 'node:module';
import path from 'node:path';
import {
  listFiles,
  removeTree,
  renamePath,
  unlessMissing,
  writeAtomic,
} from '../engine/support/files.ts';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { bundlePageScript } from '../engine/support/page-script.ts';
import { runProgram } from '../engine/support/processes.ts';
import { buildCockpit } from './build-cockpit.ts';
import { buildCommandLine } from './build-command-line.ts';
import { buildSample } from './build-sample.ts';
import { NOTICES_FILE, collectPackages, renderNotices } from './notices.ts';

const dist = path.join(PACKAGE_ROOT, 'dist');
const bundled = new Set<string>();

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
    const script = await bundlePageScript(path.join(engine, file), [collectPackages(bundled)]);
    await writeAtomic(target, script);
  }

  await buildCommandLine(path.join(dist, 'engine'), bundled);
  const cli = path.join(dist, 'engine', 'joined');
  const help = await runProgram(process.execPath, [path.join(cli, 'cli.js'), '--help']);
  if (help.exitCode !== 0) throw new Error(`The built engine does not start:\n${help.stderr}`);
  await writeAtomic(path.join(cli, 'help.txt'), help.stdout);
}

/** Built aside and moved in, so that a cockpit or a test that is running never finds it missing. */
async function replaceSample(): Promise<void> {
  const aside = await fs.mkdtemp(path.join(dist, '.sample-'));
  try {
    await buildSample(aside, bundled);
    await unlessMissing(renamePath(path.join(dist, 'sample'), path.join(aside, 'old')));
    await renamePath(path.join(aside, 'sample'), path.join(dist, 'sample'));
  } finally {
    await removeTree(aside);
  }
}

await fs.mkdir(dist, { recursive: true });
await Promise.all([buildEngine(), buildCockpit(dist, { bundled }), replaceSample()]);

// resources/data/web-api-types.json is drawn from the declarations in these.
for (const name of ['typescript', '@types/webxr'])
  bundled.add(path.join(PACKAGE_ROOT, 'node_modules', name));
const introduction = "Drydock's own files hold code, fonts or data from these packages.";
await writeAtomic(path.join(dist, NOTICES_FILE), await renderNotices(introduction, bundled));
