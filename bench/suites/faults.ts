// npm run bench -- faults [--seed=1] [--scale=1] [--only=<pattern>] [--command=<text>]
// A fault counts only if the command was still at work. A kill at a write leaves that file half
// written, and a full disk is a real file system with a seeded share of the room that is needed.
import path from 'node:path';
import { parseArgs } from 'node:util';
import { formatTable } from '../../engine/support/text.ts';
import { fullDisk, readOnlyFolder } from '../faults/disk-faults.ts';
import type { Fault } from '../faults/fault.ts';
import { FaultHarness } from '../faults/harness.ts';
import { browserCrash, cancel, killAtMoment, killAtWrite } from '../faults/process-faults.ts';
import { withTemporaryFolder } from '../support/side-by-side.ts';

const COUNTS: [Fault, number][] = [
  [killAtWrite, 800],
  [killAtMoment, 200],
  [fullDisk, 90],
  [readOnlyFolder, 40],
  [browserCrash, 30],
  [cancel, 30],
];

const LANES = 2;

const OPTIONS = {
  seed: { type: 'string', default: '1' },
  scale: { type: 'string', default: '1' },
  only: { type: 'string', default: '' },
  command: { type: 'string', default: '' },
} as const;

export function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: OPTIONS });
  return withTemporaryFolder(async (scratch) => {
    const folders = Array.from({ length: LANES }, (_, lane) => path.join(scratch, String(lane)));
    const lanes = await Promise.all(folders.map((folder) => FaultHarness.prepare(folder)));
    const rows = [['Fault', 'Landed', 'Commands hit', 'Problems']];
    for (const [fault, count] of COUNTS.filter(([{ name }]) =>
      new RegExp(values.only).test(name),
    )) {
      const obstacle = await fault.findObstacle?.();
      if (obstacle) {
        rows.push([fault.name, `not run: ${obstacle}`]);
        process.exitCode = 1;
        continue;
      }
      const share = Math.ceil((count * Number(values.scale)) / LANES);
      const tallies = await Promise.all(
        lanes.map((harness, lane) => {
          const chosen = harness.writers.filter(({ line }) => line.includes(values.command));
          const own = values.command ? chosen : chosen.filter((_, index) => index % LANES === lane);
          return harness.run(fault, share, Number(values.seed) * LANES + lane, own);
        }),
      );
      const problems = tallies.flatMap((tally) => tally.problems);
      const landed = tallies.reduce((sum, tally) => sum + tally.landed, 0);
      const hit = new Set(tallies.flatMap(({ writersHit }) => [...writersHit]));
      console.error([...problems, `${fault.name}: done`].join('\n'));
      rows.push([fault.name, landed, hit.size, problems.length].map(String));
      if (problems.length > 0 || landed < share * LANES) process.exitCode = 1;
    }
    console.log(formatTable(rows));
  });
}
