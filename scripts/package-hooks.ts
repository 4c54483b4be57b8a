// The hooks that electron-builder.yml names. They put the engine in the app's resources.
import fs from 'node:fs/promises';
import path from 'node:path';
import { type AfterPackContext, Arch } from 'electron-builder';
import { z } from 'zod';
import { exists, removeTree, writeAtomic } from '../engine/support/files.ts';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { readJson } from '../engine/support/json.ts';
import { NOTICES_FILE, renderNotices } from './notices.ts';

const manifestSchema = z.object({ files: z.array(z.string()) });
const lockfileSchema = z.object({
  packages: z.record(z.string(), z.object({ dev: z.boolean().optional() })),
});

const FIRST_ELECTRON_WITH_FILE_FUSE = 29;
const NODE_PACKAGE = /^node_modules\/node-(bin-)?(darwin|linux|win)-(x64|arm64)$/;

/** The app is its own browser. */
const UNNEEDED = ['node_modules/@sparticuz/chromium'];

/** False tells electron-builder to leave node_modules alone: the cockpit's bundles need none. */
export function beforeBuild(): boolean {
  return false;
}

export async function afterPack(context: AfterPackContext): Promise<void> {
  const target = `${context.electronPlatformName}-${Arch[context.arch]}`;
  if (target !== `${process.platform}-${process.arch}`) {
    throw new Error(
      `The app carries this machine's Node and native modules. Package ${target} on ${target}.`,
    );
  }
  dropUnknownFuses(context);
  const resources = context.packager.getResourcesDir(context.appOutDir);
  // The default app of an Electron that was given as a folder.
  await removeTree(path.join(resources, 'app'));

  const engine = path.join(resources, 'engine');
  const { files } = await readJson(path.join(PACKAGE_ROOT, 'package.json'), manifestSchema);
  const packages = await listRuntimePackages();
  for (const part of ['package.json', ...files, ...packages]) {
    await fs.cp(path.join(PACKAGE_ROOT, part), path.join(engine, part), {
      recursive: true,
      // Nested packages are in the list themselves, if they are needed.
      filter: (file) => path.basename(file) !== 'node_modules',
    });
  }
  await writeNotices(resources, packages);
  await moveNode(engine, packages);
}

async function writeNotices(resources: string, packages: readonly string[]): Promise<void> {
  const introduction =
    `The app carries these packages whole. Those that are bundled into its own files are in ` +
    `engine/dist/${NOTICES_FILE}. Electron's and Chromium's licences come with the executable.`;
  const folders = packages.map((folder) => path.join(PACKAGE_ROOT, folder));
  await writeAtomic(path.join(resources, NOTICES_FILE), await renderNotices(introduction, folders));
}

/** The fuses are set after this hook, and one that this Electron lacks would fail the build. */
function dropUnknownFuses({ packager }: AfterPackContext): void {
  const major = Number.parseInt(packager.info.framework.version, 10);
  if (major >= FIRST_ELECTRON_WITH_FILE_FUSE) return;
  delete packager.config.electronFuses?.grantFileProtocolExtraPrivileges;
}

async function listRuntimePackages(): Promise<string[]> {
  const { packages } = await readJson(path.join(PACKAGE_ROOT, 'package-lock.json'), lockfileSchema);
  const installed: string[] = [];
  for (const [folder, { dev }] of Object.entries(packages)) {
    const isNeeded = folder !== '' && !dev && !UNNEEDED.includes(folder);
    if (isNeeded && (await exists(path.join(PACKAGE_ROOT, folder)))) installed.push(folder);
  }
  return installed;
}

/** Puts Node where the app looks for it, with its licence and without its C headers. */
async function moveNode(engine: string, packages: readonly string[]): Promise<void> {
  const binary = process.platform === 'win32' ? 'node.exe' : 'node';
  const folder = packages.find((name) => NODE_PACKAGE.test(name));
  if (!folder) throw new Error('No Node is installed for the app to carry. Run `npm run setup`.');
  await fs.rename(path.join(engine, folder, 'bin', binary), path.join(engine, binary));
  await fs.rename(path.join(engine, folder, 'LICENSE'), path.join(engine, 'LICENSE.node.txt'));
  await removeTree(path.join(engine, folder));
}
