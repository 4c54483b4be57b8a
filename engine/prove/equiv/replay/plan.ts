import type { EquivIssue } from '../../../protocol/equiv.ts';
import { lineIndexOf } from '../../../code/positions.ts';
import { codeOf, messageOf } from '../../../support/errors.ts';
import { listExports } from '../analysis/exports.ts';
import { type SymbolHistory, historySince } from '../history.ts';
import { red, yellow } from '../result.ts';
import { bundleModule } from '../runtime/bundle.ts';
import { NotIsolated } from './definitions.ts';
import { type Fixture, moduleNameOf } from './fixture.ts';
import { type Anchor, locate } from './locate.ts';
import { type Replay, replayOf } from './replay.ts';
import type { NamedFunction, Sources } from './source.ts';

export interface PlannedReplay extends Replay {
  /** The function's name today. */
  readonly fn: string;
  /** Worked out only for a failure, because counting the lines of a bundle is slow. */
  place(): Pick<EquivIssue, 'file' | 'line' | 'column'>;
}

export interface FixturePlan {
  readonly replays: readonly PlannedReplay[];
  /** Why some or all of it cannot be run. */
  readonly issues: readonly EquivIssue[];
  /** A change removed its function on purpose. */
  readonly retired?: boolean;
}

function placeOf({ source, node }: NamedFunction): ReturnType<PlannedReplay['place']> {
  return { file: source.file, ...lineIndexOf(source.parsed.text).positionAt(node.start) };
}

/** Works out which code each fixture is to be replayed on. */
export class Planner {
  private readonly histories = new Map<string | null, Promise<SymbolHistory>>();
  private readonly sources: Sources;
  private readonly modulesDir: string;

  constructor(sources: Sources, modulesDir: string) {
    this.sources = sources;
    this.modulesDir = modulesDir;
  }

  historySince(changeId: string | null): Promise<SymbolHistory> {
    const history =
      this.histories.get(changeId) ?? historySince(this.sources.project.workspace, changeId);
    this.histories.set(changeId, history);
    return history;
  }

  async plan(fixture: Fixture, file: string): Promise<FixturePlan> {
    if (fixture.calls.length === 0) {
      return { replays: [], issues: [yellow(`${fixture.fn} has no calls to replay.`, { file })] };
    }
    try {
      return await (fixture.anchor
        ? this.planAnchored(fixture, fixture.anchor)
        : this.planModule(fixture, file));
    } catch (error) {
      if (codeOf(error) !== 'outside-root') throw error;
      return { replays: [], issues: [red(messageOf(error), { file })] };
    }
  }

  private async planAnchored({ fn, calls }: Fixture, anchor: Anchor): Promise<FixturePlan> {
    const located = await locate(this.sources, anchor, await this.historySince(anchor.afterChange));
    if (!('functions' in located)) {
      if (located.by === 'removed') return { replays: [], issues: [], retired: true };
      const { file } = anchor;
      const { project } = this.sources;
      const fault = (await project.isFile(file)) ? (await project.analyse(file)).fault : undefined;
      const issue = fault
        ? red(`${fn} was not replayed, because its file does not parse: ${fault.message}`, { file })
        : yellow(
            `${fn} can no longer be found, so it was not replayed. If it went on purpose, run \`drydock characterize\`.`,
            { file },
          );
      return { replays: [], issues: [issue] };
    }
    const replays: PlannedReplay[] = [];
    const issues: EquivIssue[] = [];
    for (const found of located.functions) {
      try {
        const replay = await replayOf(this.sources, found, calls);
        replays.push({ ...replay, fn: found.name, place: () => placeOf(found) });
      } catch (error) {
        if (!(error instanceof NotIsolated)) throw error;
        issues.push(
          yellow(
            `${found.name} cannot be replayed apart from the app: ${error.message}.`,
            placeOf(found),
          ),
        );
      }
    }
    return { replays, issues };
  }

  private async moduleOf({ fn, module }: Fixture): Promise<string> {
    const { project } = this.sources;
    if (module) return project.relative(module);
    // Other tools replace more characters than we do.
    const names = [moduleNameOf(fn), ...['_', '-'].map((mark) => fn.replace(/[^\w-]+/g, mark))];
    const files = await Promise.all(
      names.map((name) => project.relative(`${this.modulesDir}/${name}.mjs`)),
    );
    for (const file of files) if (await project.isFile(file)) return file;
    return files[0] as string;
  }

  private async planModule(fixture: Fixture, fixtureFile: string): Promise<FixturePlan> {
    const { project } = this.sources;
    let file = await this.moduleOf(fixture);
    let name = fixture.fn;
    if (!(
      (await project.isFile(file)) &&
      ((await listExports(project, file))?.has(name) ?? true)
    )) {
      const now = (await this.historySince(null)).follow({ file, name });
      if (!now) return { replays: [], issues: [], retired: true };
      [file, name] = [now.file ?? file, now.name];
    }
    const built = (await project.isFile(file))
      ? await bundleModule(project, { file })
      : { failure: `its module ${file} does not exist` };
    if ('failure' in built) {
      return {
        replays: [],
        issues: [red(`${name} cannot be loaded: ${built.failure}`, { file: fixtureFile })],
      };
    }
    const replay = { code: built.code, label: file, exportName: name, calls: fixture.calls };
    return { replays: [{ ...replay, fn: name, place: () => ({ file }) }], issues: [] };
  }
}
