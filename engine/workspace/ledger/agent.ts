import { AsyncLocalStorage } from 'node:async_hooks';

const acting = new AsyncLocalStorage<string>();

/** Every ledger entry that `work` leads to carries this name. */
export function asAgent<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  return acting.run(name, work);
}

export function agentStamp(): { readonly agentName?: string } {
  const agentName = acting.getStore();
  return agentName === undefined ? {} : { agentName };
}
