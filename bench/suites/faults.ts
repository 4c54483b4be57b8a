// npm run bench -- faults [--seed=1] [--scale=1] [--only=<pattern>] [--command=<pattern>]
// A fault counts only if the command was still at work. A kill at a write leaves that file half
// written, and a full disk is a real file system with a seeded share of the room that is needed.
import { parseArgs } from 'node:util';
import { formatTable } from '../../engine/support/text.ts';
import { fullDisk, readOnlyFolder } from '../faults/disk-faults.ts';
import type { Fault } from '../faults/fault.ts';
import { FaultHarness } from '../faults/harness.ts';
import { browserCrash, cancel, killAtMoment, killAtWrite } from '../faults/process-faults.ts';
import { workTogether } from '../faults/together.ts';
import { listWriters } from '../faults/writers.ts';
import { withTemporaryFolder } from '../support/side-by-side.ts';

const COUNTS: [Fault, number][] = [
  [fullDisk, 90],
  [readOnlyFolder, listWriters().length],
  [browserCrash, 21],
  [cancel, 21],
  [killAtMoment, 150],
  [killAtWrite, 850],
];

const TOGETHER = 'Edits by the cockpit, an agent and an editor';
const EDITS_EACH = 10;

const OPTIONS = {
  seed: { type: 'string', default: '1' },
  scale: { type: 'string', default: '1' },
  only: { type: 'string', default: '' },
  command: { type: 'string', default: '' },
} as const;

export function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: OPTIONS });
  return withTemporaryFolder(async (scratch) => {
    using harness = await FaultHarness.prepare(scratch);
    const writers = harness.writers.filter(({ line }) => new RegExp(values.command).test(line));
    const chosen = COUNTS.filter(([{ name }]) => new RegExp(values.only).test(name));
    const rows = [['Fault', 'Landed', 'Commands hit', 'Problems']];
    for (const [fault, fullCount] of chosen) {
      const obstacle = await fault.findObstacle?.();
      if (obstacle) {
        rows.push([fault.name, `not run: ${obstacle}`]);
        process.exitCode = 1;
        continue;
      }
      const count = Math.ceil(fullCount * Number(values.scale));
      const { landed, writersHit, problems } = await harness.run(
        fault,
        count,
        Number(values.seed),
        {
          writers,
          onTry(tally, line, found) {
            const step = `${fault.name}, ${tally.landed} of ${count}: ${line.slice(0, 60)}`;
            console.error([step, ...found.map((problem) => `PROBLEM ${problem}`)].join('\n'));
          },
        },
      );
      rows.push([fault.name, landed, writersHit.size, problems.length].map(String));
      if (problems.length > 0 || landed < count) process.exitCode = 1;
    }
    if (new RegExp(values.only).test(TOGETHER)) {
      const place = await harness.reset({ workspace: 'workspace', weight: 'build' });
      const each = Math.ceil(EDITS_EACH * Number(values.scale));
      const { saves, refusals, problems } = await workTogether(place, each, Number(values.seed));
      console.error([`${saves} saves, ${refusals} refusals`, ...problems].join('\n'));
      rows.push([TOGETHER, 2 * each + saves, '', problems.length].map(String));
      if (problems.length > 0) process.exitCode = 1;
    }
    console.log(formatTable(rows));
  });
}
