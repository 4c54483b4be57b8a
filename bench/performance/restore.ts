import fs from 'node:fs/promises';
import path from 'node:path';
import type { RestoreReport } from '../../engine/protocol/operations/restore.ts';
import { formatTable } from '../../engine/support/text.ts';
import { webcrackArguments } from '../corpus/peers.ts';
import { corpusApp } from '../support/corpus.ts';
import { costOfDrydock, costOfNode } from '../support/process-cost.ts';
import { type Measure, compareCosts } from './comparison.ts';

const MAX_PLAYS = 4;

/** Each play of the scenario announces itself. The first look and the explorer's walk are none. */
function countPlays(progress: string): number {
  const labels = progress.match(/^\[\w+\] (Donor again|Donor|Candidate|Recording calls)\b/gm) ?? [];
  return labels.filter((label, index) => label !== labels[index - 1]).length;
}

export const measure: Measure = async (folder) => {
  const molstar = await corpusApp('molstar');
  const app = path.join(folder, 'app');
  await fs.cp(molstar.folder, app, { recursive: true, filter: (file) => !file.endsWith('.map') });

  const workspace = path.join(folder, 'workspace');
  const ours = await costOfDrydock(['restore', app, workspace, `--open=${molstar.open}`, '--json']);
  const { verdict, steps } = JSON.parse(ours.stdout) as RestoreReport;
  if (verdict !== 'green')
    throw new Error(`The restore is ${verdict}, so its time does not count.`);
  const profile = steps.map(({ name, outcome, durationMs }) => [name, outcome, `${durationMs} ms`]);
  console.error(formatTable(profile));

  const output = path.join(folder, 'webcrack');
  const beside = await costOfNode(await webcrackArguments(path.join(app, 'molstar.js'), output));
  const samples = { ours: [ours], beside: [beside] };
  const plays = countPlays(ours.stderr);
  return [
    ...compareCosts('Restore with proof, beside webcrack', samples, { time: 1, memory: 1 }),
    { job: 'Plays in that restore', unit: 'plays', ours: plays, beside: MAX_PLAYS, atMost: 1 },
  ];
};
