import path from 'node:path';
import { transform } from 'lightningcss';
import { relativeSpecifier } from '../../../code/modules/specifiers.ts';
import { VENDOR_SOURCE_FOLDER } from '../../../protocol/vendor-mapping.ts';
import { legalPath } from '../../../inspect/recover/maps/file-names.ts';
import { formatJson } from '../../../support/json.ts';
import { countOf } from '../../../support/text.ts';
import { stylesNestTooDeeply } from '../../../code/style-nesting.ts';
import type { FileEdits } from '../../../workspace/edits.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import { SOURCES_FILE, readSourcesRecord } from '../authored.ts';
import { type MappedBundle, type MappedSite, type MappedSource, isAsDeployed } from '../bundles.ts';

export interface StylePlan {
  readonly edits: FileEdits;
  readonly summary: string;
  readonly leftOut: { name: string; reason: string }[];
}

function normalise(css: string): string | undefined {
  if (stylesNestTooDeeply(css)) return undefined;
  try {
    return transform({
      filename: 'style.css',
      code: Buffer.from(css),
      minify: true,
    }).code.toString();
  } catch {
    return undefined;
  }
}

function placeOf({ path: file, isVendor }: MappedSource): string {
  const inVendor = `${VENDOR_SOURCE_FOLDER}/${file.replace(/^(.*\/)?node_modules\//, '')}`;
  return legalPath(isVendor ? inVendor : `src/${file.replace(/^src\//, '')}`);
}

/** Scenarios see few of a stylesheet's rules, so the rules themselves must be the same. */
function objectionTo({ sources, text }: MappedBundle): string | undefined {
  const other = sources.find((source) => !source.path.endsWith('.css'));
  if (other) return `Its ${path.posix.extname(other.path)} sources need a compiler.`;
  const rules = normalise(sources.map(({ content }) => content).join('\n'));
  if (rules === undefined || rules !== normalise(text))
    return 'Its sources do not give the deployed rules by themselves.';
  return undefined;
}

/** Turns each stylesheet that is only its sources, one after another, into a list of imports. */
export async function planStyles(workspace: Workspace, site: MappedSite): Promise<StylePlan> {
  const record = await readSourcesRecord(workspace);
  const taken = new Set(await listCandidateFiles(workspace));
  const edits = new Map<string, string>();
  const leftOut: StylePlan['leftOut'] = [];
  let count = 0;
  for (const bundle of site.bundles.filter(({ route }) => route.type === 'style')) {
    const { source: list } = bundle.route;
    if (!(await isAsDeployed(workspace, site, bundle))) continue;
    const places = bundle.sources.map(placeOf);
    const isInPlace = places.length === 1 && places[0] === list;
    const clash = !isInPlace && places.find((file) => taken.has(file) || edits.has(file));
    const reason = objectionTo(bundle) ?? (clash && `A source would overwrite ${clash}.`);
    if (reason) {
      leftOut.push({ name: list, reason });
      continue;
    }
    const imports = places.map(
      (file) => `@import "${encodeURI(relativeSpecifier(list, file))}";\n`,
    );
    edits.set(list, imports.join(''));
    for (const source of bundle.sources) {
      edits.set(placeOf(source), source.content);
      record[source.isVendor ? 'vendored' : 'authored'].push(placeOf(source));
    }
    count += places.length;
  }
  if (count > 0) edits.set(SOURCES_FILE, formatJson(record));
  return { edits, leftOut, summary: `Restored ${countOf(count, 'stylesheet')} as written` };
}
