import type { Job } from '../../../protocol/operation.ts';
import { mapLimit } from '../../../support/concurrency.ts';
import { analyseInWorker } from '../../../code/pool.ts';
import type { RecoveredSource } from '../maps/sources.ts';
import { ASSET_EXTENSIONS, urlsInStyles } from './asset-names.ts';
import { type ImportResolver, isLocalSpecifier, packageNameOf } from './imports.ts';
import type { RecoveredFacts } from './source-facts.ts';

export interface InspectedSource extends RecoveredFacts {
  readonly file: RecoveredSource;
}

const FILES_IN_FLIGHT = 1024;
const NOTHING: RecoveredFacts = { imports: [], assets: [], risks: [] };

const POSSIBLE_IMPORT = /\b(?:from|import|require)[\s(]*(?:["'`]([^"'`\n]*)|\/[*/])/g;
const POSSIBLE_ASSET = new RegExp(String.raw`\.(?:${ASSET_EXTENSIONS})["'\x60?#]`, 'gi');

/** The imports, asset references and risks of each authored file that can have any to report. */
export function inspectSources(
  files: readonly RecoveredSource[],
  resolver: ImportResolver,
  bundledPackages: ReadonlySet<string>,
  job: Job,
): Promise<InspectedSource[]> {
  const needsNoReport = (file: RecoveredSource, specifier: string): boolean => {
    if (isLocalSpecifier(specifier)) return resolver.resolves(file, specifier);
    const name = packageNameOf(specifier);
    return name === undefined || bundledPackages.has(name);
  };
  const inspect = async (file: RecoveredSource): Promise<RecoveredFacts> => {
    const { relativePath, content } = file;
    if (/\.(css|s[ac]ss|less|styl)$/i.test(relativePath))
      return { ...NOTHING, assets: urlsInStyles(content) };
    if (/\.(vue|svelte)$/i.test(relativePath)) return inspectComponent(file, job);
    if (/\.[cm]?jsx?$/i.test(relativePath)) return parseFacts(relativePath, content, job);
    if (!/\.[cm]?tsx?$/i.test(relativePath)) return NOTHING;

    const length = lengthWorthParsing(content, (specifier) => needsNoReport(file, specifier));
    const facts =
      length > 0 ? await parseFacts(relativePath, content.slice(0, length), job) : NOTHING;
    const wasCutBadly = length < content.length && facts.risks.length > 0;
    return wasCutBadly ? parseFacts(relativePath, content, job) : facts;
  };
  const authored = files.filter(({ kind }) => kind === 'authored');
  return mapLimit(authored, FILES_IN_FLIGHT, async (file) => ({ file, ...(await inspect(file)) }));
}

/**
 * TypeScript has no risk markers, so it need be parsed only as far as the last thing to report,
 * which is mostly an import at the top. The text search may find too much, and the parser decides.
 */
function lengthWorthParsing(code: string, needsNoReport: (specifier: string) => boolean): number {
  const imports = [...code.matchAll(POSSIBLE_IMPORT)].filter(
    ([, specifier]) => specifier === undefined || !needsNoReport(specifier),
  );
  const last = [...imports, ...code.matchAll(POSSIBLE_ASSET)].sort((a, b) => b.index - a.index)[0];
  if (!last) return 0;
  const line = code.slice(code.lastIndexOf('\n', last.index) + 1, last.index + last[0].length);
  const lineEnd = code.indexOf('\n', last.index + last[0].length);
  return lineEnd > 0 && /^(import|export|\}|\/\/)/.test(line) ? lineEnd : code.length;
}

async function parseFacts(file: string, content: string, { signal }: Job): Promise<RecoveredFacts> {
  const request = { analyser: 'inspect/recover/plan/source-facts', file, content };
  const { facts, fault } = await analyseInWorker<RecoveredFacts>(request, signal);
  return facts ?? { ...NOTHING, risks: [{ kind: 'unparsed', line: fault.line ?? 1, count: 1 }] };
}

/** Reads the `<script>` blocks of a single-file component, with the markup blanked out. */
async function inspectComponent(
  { relativePath, content }: RecoveredSource,
  job: Job,
): Promise<RecoveredFacts> {
  const { attributeOf, listElements } = await import('../../../code/html.ts');
  const scripts = listElements(content).filter(({ tag }) => tag === 'script');
  const blocks = await mapLimit(scripts, 1, (script) => {
    const { start, end } = script.content;
    const code = content.slice(0, start).replace(/[^\n]/g, '') + content.slice(start, end);
    return parseFacts(`${relativePath}.${attributeOf(script, 'lang') ?? 'js'}`, code, job);
  });
  return {
    imports: blocks.flatMap(({ imports }) => imports),
    assets: [...blocks.flatMap(({ assets }) => assets), ...urlsInStyles(content)],
    risks: blocks.flatMap(({ risks }) => risks),
  };
}
