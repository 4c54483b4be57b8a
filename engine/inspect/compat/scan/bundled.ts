import { readSiteMap } from '../../../workspace/build/site-map.ts';
import type { ScannedFile } from './findings.ts';
import type { Subject } from './subject.ts';

const MODULE_STATEMENT = /^javascript\.statements\.(import|export)(\.|$)/;
const LOADS_MODULE = /^javascript\.operators\.import$|script\.type\.module|ecmascript_modules/;

/** In a candidate that loads only classic scripts, the build leaves no `import` or `export`. */
export async function withoutBundledSyntax(
  { side, workspace }: Subject,
  files: readonly ScannedFile[],
): Promise<readonly ScannedFile[]> {
  const siteMap = side === 'candidate' && workspace && (await readSiteMap(workspace));
  if (!siteMap || Object.values(siteMap.routes).some(({ type }) => type === 'module')) return files;
  if (files.some(({ groups }) => groups.some(({ key }) => LOADS_MODULE.test(key)))) return files;
  return files.map((file) =>
    file.path.startsWith('public/')
      ? file
      : { ...file, groups: file.groups.filter(({ key }) => !MODULE_STATEMENT.test(key)) },
  );
}
