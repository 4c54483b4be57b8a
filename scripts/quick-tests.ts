import path from 'node:path';
import { parseSync } from 'oxc-parser';
import { listFiles, readText } from '../engine/support/files.ts';

/** The module that starts browsers. */
const LAUNCHER = 'engine/browser/page/browser.ts';
/** A test that imports one of these starts Drydock or npm, and what those do cannot be seen. */
const STARTS_A_PROGRAM = new Set(['runDrydock', 'engineModule', 'runNpm']);

const TEST_FILE = /\.test\.ts$/;

interface Imports {
  readonly files: string[];
  readonly names: string[];
}

async function readImports(root: string, file: string): Promise<Imports> {
  const source = await readText(path.join(root, file));
  const { module } = parseSync(file, source);
  const imports = module.staticImports.filter(
    ({ entries }) => entries.length === 0 || entries.some(({ isType }) => !isType),
  );
  const reexports = module.staticExports.flatMap(({ entries }) => entries);
  const loadedAtOnce = [...imports, ...reexports.filter(({ isType }) => !isType)].map(
    ({ moduleRequest }) => moduleRequest?.value ?? '',
  );
  const loadedLater = module.dynamicImports.map(({ moduleRequest: { start, end } }) =>
    source.slice(start + 1, end - 1),
  );
  const files = [...loadedAtOnce, ...loadedLater]
    .filter((specifier) => /^\..*\.tsx?$/.test(specifier))
    .map((specifier) => path.posix.join(path.posix.dirname(file), specifier));
  const names = imports.flatMap(({ entries }) => entries.map(({ localName }) => localName.value));
  return { files, names };
}

/** The test files that start no program, and whose imports never lead to the browser's launcher. */
export async function listQuickTests(root: string): Promise<string[]> {
  const known = new Map<string, Imports>();
  const isQuick = async (test: string): Promise<boolean> => {
    const reached = new Set([test]);
    for (const file of reached) {
      const imports = known.get(file) ?? (await readImports(root, file));
      known.set(file, imports);
      if (file === test && imports.names.some((name) => STARTS_A_PROGRAM.has(name))) return false;
      for (const imported of imports.files) reached.add(imported);
    }
    return !reached.has(LAUNCHER);
  };
  const files = await listFiles(root, {
    skip: (file) => !/^(engine|renderer|scripts|bench)(\/|$)/.test(file),
  });
  const quick: string[] = [];
  for (const file of files) if (TEST_FILE.test(file) && (await isQuick(file))) quick.push(file);
  return quick;
}
