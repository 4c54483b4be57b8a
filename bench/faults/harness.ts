import fs from 'node:fs/promises';
import path from 'node:path';
import { messageOf } from '../../engine/support/errors.ts';
import { removeTree } from '../../engine/support/files.ts';
import { seededRandom } from '../../engine/support/random.ts';
import { type Place, requireCommand } from './command.ts';
import { findDamage, findLeftFolders, findLeftProcesses } from './damage.ts';
import type { Fault } from './fault.ts';
import { type Rehearsal, rehearse } from './rehearsal.ts';
import { makeTemplate } from './template.ts';
import { type Writer, listWriters } from './writers.ts';

export interface Tally {
  /** How many faults hit a command that was still at work. */
  landed: number;
  readonly writersHit: Set<string>;
  readonly problems: string[];
}

/** A command with a browser takes several times as long, so it sits out this many rounds in between. */
const BROWSER_EVERY = 3;
/** A fault that keeps missing is a failure of the harness. */
const TRIES_PER_FAULT = 10;

/** Runs commands under faults, each time in a fresh copy of one prepared folder. */
export class FaultHarness {
  readonly place: Place;
  private readonly template: string;
  private readonly rehearsals = new Map<string, Rehearsal>();
  writers: readonly Writer[] = [];

  private constructor(scratch: string) {
    this.template = path.join(scratch, 'template');
    this.place = { folder: path.join(scratch, 'case'), temporary: path.join(scratch, 'tmp') };
  }

  static async prepare(scratch: string): Promise<FaultHarness> {
    const harness = new FaultHarness(scratch);
    await fs.mkdir(harness.place.temporary, { recursive: true });
    harness.writers = listWriters(await makeTemplate(harness.place));
    await fs.rename(harness.place.folder, harness.template);
    return harness;
  }

  async reset(): Promise<Place> {
    await removeTree(this.place.folder);
    await fs.cp(this.template, this.place.folder, { recursive: true });
    return this.place;
  }

  /** Lands `count` faults on the writers in turn. */
  async run(fault: Fault, count: number, seed: number, writers = this.writers): Promise<Tally> {
    const random = seededRandom(seed);
    const turns = fault.needsBrowser
      ? writers.filter(({ usesBrowser }) => usesBrowser)
      : Array.from({ length: BROWSER_EVERY }, (_, round) =>
          writers.filter(({ usesBrowser }) => round === 0 || !usesBrowser),
        ).flat();
    const tally: Tally = { landed: 0, writersHit: new Set(), problems: [] };
    for (let turn = 0; tally.landed < count && turn < count * TRIES_PER_FAULT; turn++) {
      await this.strike(fault, turns[turn % turns.length] as Writer, random(), tally);
    }
    if (fault.leavesFolders) {
      await requireCommand(await this.reset(), 'parity workspace');
      tally.problems.push(...(await findLeftFolders(this.place, 'workspace')));
    }
    return tally;
  }

  private async strike(
    fault: Fault,
    writer: Writer,
    fraction: number,
    tally: Tally,
  ): Promise<void> {
    const rehearsal =
      this.rehearsals.get(writer.line) ?? (await rehearse(await this.reset(), writer));
    this.rehearsals.set(writer.line, rehearsal);
    const place = await this.reset();
    const { landed, hung, complaint } = await fault.inflict(place, rehearsal, fraction);
    const problems = [
      ...(hung ? ['It hung.'] : []),
      ...(complaint ? [complaint] : []),
      ...(await findLeftProcesses(place)),
      ...(fault.leavesFolders ? [] : await findLeftFolders(place, writer.workspace)),
      ...(await findDamage(place, rehearsal).catch((error: unknown) => [messageOf(error)])),
    ];
    const where = `${fault.name}, ${fraction.toFixed(4)} into \`${writer.line}\``;
    tally.problems.push(...problems.map((problem) => `${where}: ${problem}`));
    if (!landed) return;
    tally.landed++;
    tally.writersHit.add(writer.line);
  }
}
