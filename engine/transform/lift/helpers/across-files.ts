// What can be lifted only once other files have been: base classes, and helpers that were exported.
import { bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import { type Export, exportsOf, loadsOf } from '../../../code/modules/syntax.ts';
import { type ParsedSource, parse } from '../../../code/parse.ts';
import { helpersOf } from '../../../prove/match/script/normal-form.ts';
import type { FileEdits } from '../../../workspace/edits.ts';
import { routeOfSource } from '../../../workspace/build/site-map.ts';
import { storedForm, withEdits } from '../../codemod/project/load.ts';
import { type Neighbours, replace } from '../lift.ts';
import { Neighbourhood } from './neighbours.ts';

export interface Lifted {
  /** Before any lift. */
  readonly before: Neighbourhood;
  readonly edits: FileEdits;
  /** The files that may change. */
  readonly files: ReadonlySet<string>;
  /** Gives the formatted text after all lifts. */
  lift(file: string, source: ParsedSource, neighbours: Neighbours): Promise<string | undefined>;
}

/** The depth of inheritance across files that is followed. */
const MAX_PASSES = 4;

function namesTakenFrom(around: Neighbourhood): Map<string | undefined, Map<string, string[]>> {
  const taken = new Map<string | undefined, Map<string, string[]>>();
  for (const [file, { source }] of around.project.files) {
    for (const { specifier, kind, takes } of loadsOf(source)) {
      const target = around.targetOf(file, specifier);
      const names = taken.get(target) ?? new Map<string, string[]>();
      for (const name of kind === 'static' ? takes.map((one) => one.name) : ['*']) {
        names.set(name, [...(names.get(name) ?? []), file]);
      }
      taken.set(target, names);
    }
  }
  return taken;
}

/** The edits that stop a file from exporting some names. */
function withoutExports(source: ParsedSource, names: ReadonlySet<string>): TextEdit[] {
  const exported = [...exportsOf(source).named];
  return [...Map.groupBy(exported, ([, { node }]) => node)].flatMap(([node, entries]) => {
    if (!entries.every(([name]) => names.has(name))) return [];
    if (node.type === 'ExportNamedDeclaration')
      return replace({ start: node.start, end: node.start + 'export'.length }, '');
    const comma = /^\s*,/.exec(source.text.slice(node.end))?.[0] ?? '';
    return node.type === 'ExportSpecifier'
      ? replace({ start: node.start, end: node.end + comma.length }, '')
      : [];
  });
}

class Settling {
  /** The new contents of files that stand or fall together. */
  readonly tied = new Map<string, string | Uint8Array | null>();
  private readonly lifted: Lifted;
  private now: Neighbourhood;

  constructor(lifted: Lifted) {
    this.lifted = lifted;
    this.now = new Neighbourhood(
      withEdits(lifted.before.project, lifted.edits),
      lifted.before.packings,
    );
  }

  private async liftAgain(
    file: string,
    source: ParsedSource,
    needs: readonly string[],
  ): Promise<void> {
    const script = this.now.project.files.get(file);
    const text = await this.lifted.lift(file, source, this.now.of(file));
    if (!script || text === undefined || text === source.text) return;
    for (const other of needs) {
      const content = this.lifted.edits.get(other);
      if (content !== undefined && !this.tied.has(other)) this.tied.set(other, content);
    }
    const content = storedForm(script, text);
    this.tied.set(file, content);
    this.now = new Neighbourhood(
      withEdits(this.now.project, new Map([[file, content]])),
      this.now.packings,
    );
  }

  /** A base may become a class once no subclass calls it any more. */
  async liftBases(): Promise<void> {
    let earlier = this.lifted.before.calledBases;
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const { calledBases, project } = this.now;
      const called = new Set([...calledBases.values()].flatMap((keys) => [...keys]));
      const freed = [...earlier].flatMap(([file, keys]) =>
        [...keys].filter((key) => !called.has(key)).map((key) => ({ file, key })),
      );
      for (const [file, { source }] of freed.length > 0 ? project.files : []) {
        const callers = freed
          .filter(({ key }) => exportsOf(source).named.has(key))
          .map((one) => one.file);
        if (callers.length > 0 && this.lifted.files.has(file))
          await this.liftAgain(file, source, callers);
      }
      earlier = calledBases;
    }
  }

  async dropHelpers(): Promise<void> {
    const { project, packings } = this.now;
    const holders = [...this.lifted.files].filter((file) => {
      const source = this.lifted.before.project.files.get(file)?.source;
      return (
        source &&
        exportsOf(source).named.size > 0 &&
        helpersOf(source).size > 0 &&
        !routeOfSource(project.siteMap, file)
      );
    });
    if (holders.length === 0) return;
    const [takenBefore, takenNow] = [this.lifted.before, this.now].map(namesTakenFrom);
    for (const file of holders) {
      const source = project.files.get(file)?.source as ParsedSource;
      const [before, now] = [takenBefore?.get(file), takenNow?.get(file)];
      bindingsOf(source);
      const isFree = ([name, { local }]: [string, Export]): boolean => {
        const binding = bindingOf(local);
        const isTaken = now?.has(name) || now?.has('*') || packings[file]?.exports?.[name];
        return !!binding && helpersOf(source).has(binding) && !!before?.has(name) && !isTaken;
      };
      const names = new Set([...exportsOf(source).named].filter(isFree).map(([name]) => name));
      const edits = withoutExports(source, names);
      if (edits.length === 0) continue;
      const text = applyTextEdits(source.text, edits).replaceAll(/^export \{\s*\};?$/gm, '');
      const importers = [...names].flatMap((name) => before?.get(name) ?? []);
      await this.liftAgain(file, parse(file, text, { sourceType: 'module' }), importers);
    }
  }
}

/** Gives the files that change again, with those whose lifts that rests on. */
export async function liftAcrossFiles(lifted: Lifted): Promise<FileEdits> {
  const settling = new Settling(lifted);
  await settling.liftBases();
  await settling.dropHelpers();
  return settling.tied;
}
