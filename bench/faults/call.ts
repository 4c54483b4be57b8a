// node call.ts <operation> <input as JSON> …: runs operations that have no command, as the cockpit's
// engine does. Each also gets the `recordingId` that the one before it gave.
import { pathToFileURL } from 'node:url';
import type * as Dispatch from '../../engine/hosts/operations/dispatch.ts';
import { explainError } from '../../engine/support/errors.ts';
import { builtModule } from '../support/side-by-side.ts';
import { callsIn } from './agent.ts';

const built = pathToFileURL(await builtModule('hosts/operations/dispatch'));
const { dispatch } = (await import(built.href)) as typeof Dispatch;
const controller = new AbortController();
process.once('SIGTERM', () => controller.abort());

let recordingId: unknown;
try {
  for (const [name, input] of callsIn(process.argv.slice(2))) {
    const { result } = await dispatch(
      name,
      { recordingId, ...input },
      { signal: controller.signal },
    );
    recordingId = (result as { recordingId?: unknown } | null)?.recordingId;
  }
} catch (error) {
  console.error(controller.signal.aborted ? 'Cancelled.' : explainError(error));
  process.exitCode = 2;
  // A recording that could not be saved stays open until its user gives it up.
  if (recordingId) await dispatch('recorder.stop', { recordingId }, {});
}
