// npm run bench [-- performance <part>…]: the speed table. It fails if a target is missed.
import { messageOf } from '../../engine/support/errors.ts';
import { formatTable } from '../../engine/support/text.ts';
import type { Comparison, Measure } from '../performance/comparison.ts';
import { withTemporaryFolder } from '../support/side-by-side.ts';

const PARTS = [
  'verify',
  'match',
  'rename',
  'recover',
  'restore',
  'sample',
  'gate',
  'ledger',
  'scale',
  'start-up',
];

function isMet({ ours, beside, atMost }: Comparison): boolean {
  return ours / beside <= atMost;
}

function cellsOf(row: Comparison): string[] {
  const show = (value: number): string =>
    value.toLocaleString('en', { maximumSignificantDigits: 3 });
  const { job, unit, ours, beside, atMost } = row;
  const figures = [`${show(ours)} ${unit}`, `${show(beside)} ${unit}`, show(ours / beside)];
  return [job, ...figures, show(atMost), isMet(row) ? 'met' : 'MISSED'];
}

export async function run(args: string[]): Promise<void> {
  if (args.some((name) => !PARTS.includes(name)))
    throw new Error(`Choose from ${PARTS.join(', ')}.`);
  const rows: Comparison[] = [];
  const failed: string[][] = [];
  for (const name of args.length > 0 ? args : PARTS) {
    console.error(`Measuring ${name}`);
    const { measure } = (await import(`../performance/${name}.ts`)) as { measure: Measure };
    try {
      const measured = await withTemporaryFolder(measure);
      console.error(formatTable(measured.map(cellsOf)));
      rows.push(...measured);
    } catch (error) {
      console.error(messageOf(error));
      failed.push([name, '', '', '', '', 'COULD NOT RUN']);
    }
  }
  const head = ['Job', 'Drydock', 'Beside', 'Ratio', 'At most', 'Target'];
  console.log(formatTable([head, ...rows.map(cellsOf), ...failed]));
  if (failed.length > 0 || !rows.every(isMet)) process.exitCode = 1;
}
