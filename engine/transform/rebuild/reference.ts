// What cannot be built is still worth reading, so the map's text of it is kept beside the project.
import { legalPath } from '../../inspect/recover/maps/file-names.ts';
import { formatJson } from '../../support/json.ts';
import { countOf } from '../../support/text.ts';
import type { FileEdits } from '../../workspace/edits.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { SOURCES_FILE, readSourcesRecord } from './authored.ts';
import type { MappedSite, MappedSource } from './bundles.ts';
import { ASSET_FILE, isAssetFile } from './stand-ins.ts';

const FOLDER = 'src/from-maps';

/** It ends in `.txt`, so that no tool takes it for a part of the app. */
export function referenceFile({ path }: MappedSource): string {
  return legalPath(`${FOLDER}/${path.replace(/^src\//, '')}.txt`);
}

/** Copies the app's own sources that the project does not build. `reason` is why no script is. */
export async function planReference(
  workspace: Workspace,
  { bundles }: MappedSite,
  reason: string | undefined,
): Promise<{ edits: FileEdits; summary: string }> {
  const record = await readSourcesRecord(workspace);
  const edits = new Map<string, string>();
  for (const { sources, route } of bundles) {
    const isStyle = route.type === 'style';
    for (const source of sources) {
      const { path, isVendor, content } = source;
      const isBuilt =
        isStyle || isAssetFile(path)
          ? record.authored.some((file) => file.endsWith(`/${path.replace(/^src\//, '')}`))
          : !reason;
      const isBinary = ASSET_FILE.test(path) && !path.endsWith('.html');
      const file = referenceFile(source);
      // Turbopack names what it made of a file with a remark in brackets.
      if (path === '' || path.endsWith(')') || source.isStyleCode) continue;
      if (isBuilt || isVendor || !content || isBinary || edits.has(file)) continue;
      if (record.reference.includes(file)) continue;
      edits.set(file, content);
      record.reference.push(file);
    }
  }
  const summary = `Copied ${countOf(edits.size, 'source')} to ${FOLDER}, to read but not to build`;
  if (edits.size > 0) edits.set(SOURCES_FILE, formatJson(record));
  return { edits, summary };
}
