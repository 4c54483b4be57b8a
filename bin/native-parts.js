// The parser, the builder and others keep their native code in one optional package for each
// platform. An npm under an older Node, such as 22.11, leaves those out and says nothing.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { npmInstall } from './npm.js';

/** @typedef {{ name: string, version: string, owner: string }} Part */

/** @param {string} folder */
function readManifest(folder) {
  return JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
}

/** The folder of a package, as Node would find it. @param {string} from @param {string} name */
function findPackage(from, name) {
  const folders = createRequire(path.join(from, 'package.json')).resolve.paths(name) ?? [];
  const found = folders
    .map((folder) => path.join(folder, name))
    .find((folder) => fs.existsSync(path.join(folder, 'package.json')));
  return found && fs.realpathSync(found);
}

/** @param {string[]} names The builds for this platform, which on Linux differ by C library. */
function chooseBuild(names) {
  const isMusl = !process.report.getReport().header.glibcVersionRuntime;
  return names.find((name) => name.endsWith('-musl') === isMusl) ?? names[0];
}

/** @param {string} owner @returns {Part[]} */
function missingPartOf(owner) {
  const { optionalDependencies: builds = {} } = readManifest(owner);
  const platform = `-${process.platform}-${process.arch}`;
  const names = Object.keys(builds).filter((name) => `${name}-`.includes(`${platform}-`));
  if (names.length === 0 || names.some((name) => findPackage(owner, name))) return [];
  const name = chooseBuild(names);
  return [{ name, version: builds[name], owner }];
}

/**
 * The names of what `root` depends on and lacks: whole packages, and their native parts.
 * @param {string} root
 */
export function listMissing(root) {
  const { dependencies, devDependencies } = readManifest(root);
  return Object.keys({ ...dependencies, ...devDependencies }).flatMap((name) => {
    const folder = findPackage(root, name);
    return folder ? missingPartOf(folder).map((part) => part.name) : [name];
  });
}

/**
 * Completes an installed Drydock. Each part goes inside the package that needs it, so the
 * manifest and the lockfile of the user's project stay as they are.
 * @param {string} root @param {string} node
 */
export function fetchMissingParts(root, node) {
  const parts = Object.keys(readManifest(root).dependencies)
    .flatMap((name) => findPackage(root, name) ?? [])
    .flatMap(missingPartOf);
  if (parts.length === 0) return;
  const names = parts.map(({ name }) => name).join(', ');
  console.error(`Drydock: fetching what npm left out (${names})`);
  let scratch;
  try {
    scratch = fs.mkdtempSync(path.join(root, '.parts-'));
    const specs = parts.map(({ name, version }) => `${name}@${version}`);
    npmInstall(node, scratch, ['--prefix', scratch, ...specs]);
    for (const { name, owner } of parts) {
      const target = path.join(owner, 'node_modules', name);
      fs.mkdirSync(path.dirname(target), { recursive: true });
      // Another command may have been quicker.
      if (!fs.existsSync(target)) fs.renameSync(path.join(scratch, 'node_modules', name), target);
    }
  } catch (error) {
    throw new Error(
      `Drydock lacks ${names}, and could not fetch them: ${error.message}\n` +
        'Install Drydock again under Node 24, with optional dependencies.',
      { cause: error },
    );
  } finally {
    if (scratch) fs.rmSync(scratch, { recursive: true, force: true });
  }
}
