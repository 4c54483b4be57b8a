import { fork, spawn } from 'node:child_process';
import { afterAll, expect, it } from 'vitest';
import type { EngineMessage } from '../../protocol/rpc.ts';
import { EngineSupervisor } from '../../protocol/supervisor.ts';
import { engineModule } from '../../support/installation.ts';
import { makeFolder } from '../../testing/fixtures.ts';

const supervisor = new EngineSupervisor(() =>
  fork(engineModule('hosts/rpc/engine-process'), { execArgv: [] }),
);
afterAll(() => supervisor.stop());

function start(name: string, input: object, host = supervisor) {
  const id = crypto.randomUUID();
  const messages: EngineMessage[] = [];
  const connection = host.connect((message) => messages.push(message));
  connection.send({ type: 'call', id, name, input });
  const next = async () => {
    await expect.poll(() => messages.length, { timeout: 60_000 }).toBeGreaterThan(0);
    return messages.shift();
  };
  return { id, connection, next };
}

it('answers bad calls with their cause', async () => {
  expect(await start('nothing', {}).next()).toMatchObject({ error: { code: 'unknown-operation' } });
  expect(await start('board.entry', {}).next()).toMatchObject({ error: { code: 'bad-input' } });
});

it('reports progress, and ends a call that is cancelled', async () => {
  const { id, connection, next } = start('cockpit.watch', { workspace: await makeFolder() });
  expect(await next()).toMatchObject({ type: 'progress', event: { step: 'ready' } });
  connection.send({ type: 'cancel', id });
  expect(await next()).toMatchObject({ type: 'result' });
});

it('says so when the engine cannot start', async () => {
  const broken = new EngineSupervisor(() =>
    spawn('no-such-node', [], { stdio: ['ignore', 'ignore', 'ignore', 'ipc'] }),
  );
  expect(await start('board.list', {}, broken).next()).toMatchObject({
    error: { code: 'engine-stopped', message: expect.stringContaining('could not start') },
  });
});
