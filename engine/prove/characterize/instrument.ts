import { Project } from '../equiv/analysis/project.ts';
import { NotIsolated } from '../equiv/replay/definitions.ts';
import { type Slice, sliceFunction } from '../equiv/replay/slice.ts';
import { type NamedFunction, Source, Sources } from '../equiv/replay/source.ts';
import type { Site } from '../../workspace/site.ts';
import { type TextEdit, applyTextEdits } from '../../code/edit.ts';
import { attributeOf, decodeHtml, listElements, scriptKindOf } from '../../code/html.ts';
import { parentOf } from '../../code/parents.ts';
import { isScriptFile } from '../../code/parse.ts';
import { type Workspace, donorRoot } from '../../workspace/layout.ts';
import { RECORDER_KEY } from './recorder-api.ts';

export interface Watched {
  readonly found: NamedFunction;
  readonly slice: Slice;
}

const RULES = { maxDefinitions: 20, pureOnly: true };
const MAX_TOKENS = 300;
/** Workers have no recorder, and there the function stays as it is. */
const WRAP = `(typeof ${RECORDER_KEY}>"p"?(i,t,f)=>f:${RECORDER_KEY}.wrap)`;

function insertAt(offset: number, text: string): TextEdit {
  return { start: offset, end: offset, text };
}

/** Puts a recording proxy in the function's place. Its own text is not touched. */
function editsToWatch({ found, slice }: Watched, id: number): TextEdit[] {
  const { node, parent, name } = found;
  const call = `${WRAP}(${id},${slice.usesThis},`;
  if (node.type === 'FunctionDeclaration') {
    const block = parent.type.startsWith('Export') ? parentOf(parent) : parent;
    if (block?.type !== 'Program' && block?.type !== 'BlockStatement') return [];
    const first = block.body.find(
      (statement) => !('directive' in statement && statement.directive),
    );
    return first ? [insertAt(first.start, `;${name}=${call}${name});`)] : [];
  }
  if (parent.type === 'MethodDefinition') {
    const member = `this${parent.static ? '' : '.prototype'}[${JSON.stringify(name)}]`;
    return [insertAt(parent.end, `static{${member}=${call}${member})}`)];
  }
  const isMethod = parent.type === 'Property' && parent.method;
  return [
    insertAt(node.start, isMethod ? `:${call}function` : ` ${call}`),
    insertAt(node.end, ')'),
  ];
}

/** The donor's site, with each suitable function of each script that the page loads watched. */
export class InstrumentedDonor {
  readonly watched: Watched[] = [];
  readonly site: Site;
  private readonly sources: Sources;
  private readonly served = new Map<string, Promise<Buffer>>();

  private constructor(sources: Sources, original: Site) {
    this.sources = sources;
    const read: Site['read'] = async (file) => {
      const bytes = await original.read(file);
      if (!bytes || !(isScriptFile(file) || /\.html?$/i.test(file))) return bytes;
      const served = this.served.get(file) ?? this.instrumentFile(file, bytes);
      this.served.set(file, served);
      return served;
    };
    this.site = { ...original, read };
  }

  static async of(workspace: Workspace, site: Site): Promise<InstrumentedDonor> {
    const project = await Project.open({ ...workspace, candidateRoot: donorRoot(workspace) });
    return new InstrumentedDonor(new Sources(project), site);
  }

  private async instrumentFile(file: string, bytes: Buffer): Promise<Buffer> {
    if (!isScriptFile(file))
      return Buffer.from(await this.instrumentPage(file, decodeHtml(bytes).text));
    const source = await this.sources.get(file);
    return source ? Buffer.from(await this.instrument(source)) : bytes;
  }

  private async instrumentPage(file: string, html: string): Promise<string> {
    const edits: TextEdit[] = [];
    for (const element of listElements(html)) {
      // Hashes would refuse the changed scripts.
      const integrity = element.attributes.get('integrity');
      if (integrity) edits.push({ ...integrity, text: '' });
      if (/^content-security-policy/i.test(attributeOf(element, 'http-equiv') ?? '')) {
        edits.push({ ...element.startTag, text: '' });
      }
      const { start, end } = element.content;
      const isScript = /classic|module/.test(scriptKindOf(element) ?? '') && end > start;
      const source = isScript && Source.parse(file, html.slice(start, end));
      if (source) edits.push({ start, end, text: await this.instrument(source) });
    }
    return applyTextEdits(html, edits);
  }

  private async instrument(source: Source): Promise<string> {
    const edits: TextEdit[] = [];
    for (const found of source.functions) {
      const slice = await this.sliceIfSuitable(found);
      if (!slice) continue;
      const own = editsToWatch({ found, slice }, this.watched.length);
      if (own.length > 0) this.watched.push({ found, slice });
      edits.push(...own);
    }
    return applyTextEdits(source.parsed.text, edits);
  }

  private async sliceIfSuitable(found: NamedFunction): Promise<Slice | undefined> {
    const { node, tokens, name } = found;
    const isPlain = !node.async && !node.generator && /^[\w$]+$/.test(name) && !/^\d/.test(name);
    // With a single token it does no more than hand a value on.
    if (!isPlain || tokens.length < 2 || tokens.length > MAX_TOKENS) return undefined;
    try {
      return await sliceFunction(this.sources, found, RULES);
    } catch (error) {
      if (error instanceof NotIsolated) return undefined;
      throw error;
    }
  }
}
