// The tools that change code. Each change but an undo goes through the gate.
import type { RenameResult } from '../../protocol/operations/codemod.ts';
import { DrydockError } from '../../support/errors.ts';
import { requireEditable } from './limits.ts';
import { replyOfGate } from './proving.ts';
import { type Reply, type Tool, inputOf, summaryOf, tool } from './tool.ts';

type Outcome = Omit<RenameResult, 'applied' | 'skipped' | 'notes'>;

const MAX_LISTED = 20;

function nextAfter({ outcome, verdict }: Outcome): string | undefined {
  if (outcome === 'rolled-back')
    return 'Nothing was changed. Read the issues, and try another way.';
  if (outcome === 'skipped') return 'That is not safe. Read the reason, and try another name.';
  if (verdict === 'yellow') return 'It is kept but not proved. Run `match` to see why, or `undo`.';
  return undefined;
}

function replyOfChange(result: Outcome, skipped?: readonly string[]): Reply {
  const { outcome, entryId, files, diff, gate } = result;
  const { untrusted, ...judged } = gate ? replyOfGate(gate) : ({} as Reply);
  return {
    outcome,
    entryId,
    ...judged,
    fileCount: files.length,
    next: nextAfter(result),
    untrusted: { ...untrusted, files: files.slice(0, MAX_LISTED), diff, skipped },
  };
}

const rename = tool({
  description: summaryOf('rename', 'To rename many locals at once, use `edit`.'),
  input: inputOf('rename', 'from', 'to', 'file', 'line', 'offset', 'all', 'aliases', 'dryRun'),
  effect: 'changes',
  async run(input, { call }) {
    const result = await call('rename', input);
    const skipped = result.skipped
      .slice(0, MAX_LISTED)
      .map(({ file, line, reason }) => `${file}:${line}: ${reason}`);
    return replyOfChange(result, skipped);
  },
});

const edit = tool({
  description: summaryOf('source.edit'),
  input: inputOf('source.edit', 'file', 'hash', 'text', 'replacements', 'summary', 'dryRun'),
  effect: 'changes',
  async run(input, session) {
    await requireEditable(session, input.file);
    const result = await session.call('source.edit', input);
    return { ...replyOfChange(result), hash: result.hash };
  },
});

const move = tool({
  description: summaryOf('move'),
  input: inputOf('move', 'name', 'to', 'file', 'with', 'dryRun'),
  effect: 'changes',
  run: async (input, { call }) => replyOfChange(await call('move', input)),
});

const split = tool({
  description: summaryOf('split', 'Write each as src/cart.js=Cart,addItem.'),
  input: inputOf('split', 'file', 'into', 'dryRun'),
  effect: 'changes',
  run: async (input, { call }) => replyOfChange(await call('split', input)),
});

const renameFile = tool({
  description: summaryOf('renameFile'),
  input: inputOf('renameFile', 'from', 'to', 'dryRun'),
  effect: 'changes',
  run: async (input, { call }) => replyOfChange(await call('renameFile', input)),
});

const undo = tool({
  description: summaryOf('undo', 'It has to be your own.'),
  input: inputOf('undo'),
  effect: 'changes',
  async run(_input, { call, agentName }) {
    const change = (await call('workspace.status', {})).undoable?.entryId;
    if (!change) throw new DrydockError('nothing-to-undo', 'There is no change to undo.');
    if ((await call('ledger.show', { id: change })).agentName !== agentName) {
      const message = 'The latest change is not yours. Use `edit`, or ask the operator to undo it.';
      throw new DrydockError('operator-only', message);
    }
    const { entryId, summary, files } = await call('undo', { change });
    return { entryId, fileCount: files.length, untrusted: { summary } };
  },
});

export const changingTools: Record<string, Tool> = {
  rename,
  edit,
  move,
  split,
  rename_file: renameFile,
  undo,
};
