import { setTimeout as sleep } from 'node:timers/promises';
import { isClientMessage } from '../../protocol/rpc.ts';
import { createRpcServer } from './server.ts';

const CLEAN_UP_MS = 10_000;

const server = createRpcServer((message) => {
  if (process.connected) process.send?.(message, () => undefined);
});

async function shutDown(): Promise<void> {
  await Promise.race([server.close(), sleep(CLEAN_UP_MS)]);
  process.exit();
}

process.on('message', (message) => {
  if (isClientMessage(message)) server.receive(message);
});
// The engine never outlives its cockpit, and closes its browsers before it goes.
process.once('disconnect', shutDown).once('SIGINT', shutDown).once('SIGTERM', shutDown);
// The cockpit may have gone while this module was loading.
if (!process.connected) await shutDown();
