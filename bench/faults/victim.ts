// Runs one writer over and over, until it is killed.
import { openWorkspace } from '../../engine/workspace/open.ts';
import { WRITERS } from './writers.ts';

const [root = '', name = ''] = process.argv.slice(2);
const workspace = await openWorkspace(root);
process.on('disconnect', () => process.exit());
process.send?.('writing');
for (;;) await WRITERS[name]?.(workspace);
