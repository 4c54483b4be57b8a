import fs from 'node:fs/promises';
import path from 'node:path';
import { messageOf } from '../../engine/support/errors.ts';
import { runProgram } from '../../engine/support/processes.ts';
import { seededRandom, shuffled } from '../../engine/support/random.ts';
import { serveModel } from '../../engine/testing/model-server.ts';
import { type Place, requireCommand } from './command.ts';
import { findDamage, findLeftFolders, findLeftProcesses } from './damage.ts';
import type { Fault } from './fault.ts';
import { type Rehearsal, rehearse } from './rehearsal.ts';
import { makeTemplate } from './template.ts';
import { WORKSPACES, type Weight, type Writer, listWriters } from './writers.ts';

export interface Tally {
  /** How many faults hit a command that was still at work. */
  landed: number;
  readonly writersHit: Set<string>;
  readonly problems: string[];
}

interface RunOptions {
  readonly writers?: readonly Writer[];
  /** Called after each try, with the problems that it found. */
  readonly onTry?: (tally: Tally, line: string, problems: readonly string[]) => void;
}

/** A command that takes longer has its turn in one round of so many. */
const EVERY: Record<Weight, number> = { light: 1, build: 6, page: 20 };
/** A restore has many more states between its start and its end than any other command. */
const RESTORE_EVERY = 5;
/** A fault that keeps missing is a failure of the harness. */
const TRIES_PER_FAULT = 10;

function hasTurn({ line, weight }: Writer, round: number): boolean {
  return round % (line.startsWith('resume') ? RESTORE_EVERY : EVERY[weight]) === 0;
}

function* fractionsOf(ways: number | undefined, random: () => number): Generator<number> {
  if (ways === undefined) for (;;) yield random();
  const fractions = Array.from({ length: ways }, (_, index) => (index + 0.5) / ways);
  yield* shuffled(fractions, random);
}

/** Names the bindings that it is asked about, and no file. */
function nameBindings({ prompt }: { prompt: string }): string {
  const labels = [...prompt.matchAll(/\b(\w)__\d+/g)];
  const names = labels.map(([label, name]) => [label, `${name}Named`]);
  return JSON.stringify({ names: Object.fromEntries(names) as object });
}

/** Runs commands under faults, each time in a fresh copy of one prepared folder. */
export class FaultHarness {
  readonly place: Place;
  private readonly template: string;
  private readonly model: Disposable;
  private readonly rehearsals = new Map<string, Promise<Rehearsal>>();
  writers: readonly Writer[] = [];

  private constructor(scratch: string, model: Disposable) {
    this.template = path.join(scratch, 'template');
    this.place = { folder: path.join(scratch, 'case'), temporary: path.join(scratch, 'tmp') };
    this.model = model;
  }

  static async prepare(scratch: string): Promise<FaultHarness> {
    const model = await serveModel(nameBindings);
    const harness = new FaultHarness(scratch, model);
    await fs.mkdir(harness.place.temporary, { recursive: true });
    harness.writers = listWriters({ ...(await makeTemplate(harness.place)), MODEL: model.baseUrl });
    await fs.rename(harness.place.folder, harness.template);
    return harness;
  }

  [Symbol.dispose](): void {
    this.model[Symbol.dispose]();
  }

  /** Copies the template, with the one workspace that the writer needs. */
  async reset(
    writer: Omit<Writer, 'line'> = { workspace: 'workspace', weight: 'page' },
  ): Promise<Place> {
    const { folder } = this.place;
    const wanted = (await fs.readdir(this.template))
      .filter((name) => name === writer.workspace || !WORKSPACES.includes(name))
      .map((name) => path.join(this.template, name));
    // These programs take a fraction of the time that Node's own calls do.
    await runProgram('rm', ['-rf', folder]);
    await fs.mkdir(folder);
    await runProgram('cp', ['-a', ...wanted, folder]);
    const lastPlay = path.join(folder, writer.workspace, '.lab', 'cache', 'last-play.json');
    if (writer.weight === 'page') await fs.rm(lastPlay, { force: true });
    return this.place;
  }

  /** Lands `count` faults on the writers in turn, or as many as there are ways to. */
  async run(
    fault: Fault,
    count: number,
    seed: number,
    { writers = this.writers, onTry }: RunOptions = {},
  ): Promise<Tally> {
    const random = seededRandom(seed);
    const open = new Set(writers.filter(({ weight }) => weight === 'page' || !fault.needsBrowser));
    const fractions = new Map<Writer, Generator<number>>();
    const tally: Tally = { landed: 0, writersHit: new Set(), problems: [] };
    const tryOn = async (writer: Writer): Promise<string[]> => {
      const rehearsal = await this.rehearsalOf(writer);
      const own = fractions.get(writer) ?? fractionsOf(fault.countWays?.(rehearsal), random);
      fractions.set(writer, own);
      const next = own.next();
      if (!next.done) return this.strike(fault, rehearsal, next.value, tally);
      open.delete(writer);
      return [];
    };
    let triesLeft = count * TRIES_PER_FAULT;
    const goesOn = (): boolean => tally.landed < count && triesLeft > 0 && open.size > 0;
    for (let round = 0; goesOn(); round++) {
      for (const writer of open) {
        if (!goesOn() || !(fault.needsBrowser || hasTurn(writer, round))) continue;
        triesLeft--;
        const problems = await tryOn(writer).catch((error: unknown) => {
          open.delete(writer);
          return [`\`${writer.line}\`: ${messageOf(error)}`];
        });
        tally.problems.push(...problems);
        onTry?.(tally, writer.line, problems);
      }
    }
    if (fault.leavesFolders) {
      await requireCommand(await this.reset(), 'parity workspace');
      const left = await findLeftFolders(this.place, 'workspace');
      tally.problems.push(...left);
      onTry?.(tally, 'parity workspace', left);
    }
    return tally;
  }

  private rehearsalOf(writer: Writer): Promise<Rehearsal> {
    const rehearsal =
      this.rehearsals.get(writer.line) ??
      this.reset(writer).then((place) => rehearse(place, writer));
    this.rehearsals.set(writer.line, rehearsal);
    return rehearsal;
  }

  private async strike(
    fault: Fault,
    writer: Rehearsal,
    fraction: number,
    tally: Tally,
  ): Promise<string[]> {
    const place = await this.reset(writer);
    const { landed, hung, complaint, output } = await fault.inflict(place, writer, fraction);
    const problems = [
      ...(hung ? ['It hung.'] : []),
      ...(complaint ? [complaint] : []),
      ...(await findLeftProcesses(place)),
      ...(fault.leavesFolders ? [] : await findLeftFolders(place, writer.workspace)),
      ...(await findDamage(place, writer, output).catch((error: unknown) => [messageOf(error)])),
    ];
    if (landed) {
      tally.landed++;
      tally.writersHit.add(writer.line);
    }
    const where = `${fault.name}, ${fraction.toFixed(4)} into \`${writer.line}\``;
    return problems.map((problem) => `${where}: ${problem}`);
  }
}
