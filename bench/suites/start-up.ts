// `drydock --help` beside a Node that does nothing.
import path from 'node:path';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { alternate, median, timeNode } from '../support/side-by-side.ts';

export async function run(): Promise<void> {
  const time = async (args: string[]): Promise<number> => (await timeNode(args)).milliseconds;
  const times = await alternate(15, {
    node: () => time(['-e', '0']),
    help: () => time([path.join(PACKAGE_ROOT, 'bin', 'drydock.js'), '--help']),
  });
  const [node, help] = [median(times.node), median(times.help)];
  console.log(
    `drydock --help: ${help.toFixed(0)} ms, node -e 0: ${node.toFixed(0)} ms (${(help / node).toFixed(1)}×)`,
  );
}
