import { messageCount } from './effects/messages.ts';
import { nextTask } from './real.ts';

/** A scheduler that posts to itself for ever must not hold the clock. */
const MAX_TASK_ROUNDS = 200;

/** Frameworks queue their rendering as messages. This returns once they have stopped. */
export async function drainTasks(): Promise<void> {
  for (let round = 0, quiet = 0; round < MAX_TASK_ROUNDS && quiet < 2; round++) {
    const before = messageCount();
    await nextTask();
    quiet = messageCount() === before ? quiet + 1 : 0;
  }
}
