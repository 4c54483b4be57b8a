// The cockpit, an agent over MCP and an outside editor each add comments to one file, all at once.
import { fork } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { EngineSupervisor } from '../../engine/protocol/supervisor.ts';
import { readText } from '../../engine/support/files.ts';
import { seededRandom } from '../../engine/support/random.ts';
import { findLedgerIssues } from '../../engine/workspace/ledger/integrity.ts';
import { builtModule } from '../support/side-by-side.ts';
import type { Place } from './command.ts';

interface Reply {
  readonly hash?: string;
  readonly outcome?: string;
  readonly error?: string;
}

type Ask = (action: 'read' | 'edit', input: object) => Promise<Reply>;

const FILE = 'src/app.js';
const ANCHOR = 'function unused';
const REFUSALS = ['locked', 'edited-since'];
const MAX_TRIES = 200;

function throughCockpit(engine: EngineSupervisor, workspace: string): Ask {
  return (action, input) =>
    new Promise((resolve) => {
      const connection = engine.connect((message) => {
        if (message.type === 'progress') return;
        resolve(
          message.type === 'result' ? (message.result as Reply) : { error: message.error.code },
        );
      });
      const id = crypto.randomUUID();
      connection.send({
        type: 'call',
        id,
        name: `source.${action}`,
        input: { workspace, ...input },
      });
    });
}

function throughAgent(client: Client): Ask {
  return async (name, input) => {
    const request = { name, arguments: { ...input } };
    const result = await client.callTool(request, undefined, { timeout: 600_000 });
    return result.structuredContent as Reply;
  };
}

/** Tries until the edit is kept, as a user would. Returns how often it was refused. */
async function addComment(ask: Ask, comment: string): Promise<number> {
  for (let refusals = 0; refusals < MAX_TRIES; refusals++) {
    const { hash } = await ask('read', { file: FILE });
    const replacements = [{ find: ANCHOR, replace: `${comment}${ANCHOR}` }];
    const reply = await ask('edit', { file: FILE, hash, replacements });
    if (reply.outcome === 'kept') return refusals;
    if (!REFUSALS.includes(reply.error ?? '')) throw new Error(JSON.stringify(reply));
  }
  throw new Error(`${comment} was refused ${MAX_TRIES} times.`);
}

/** The cockpit and the agent make `each` edits. The editor saves about as often, at seeded times. */
export async function workTogether(
  { folder }: Place,
  each: number,
  seed: number,
): Promise<{ saves: number; refusals: number; problems: string[] }> {
  const workspace = path.join(folder, 'workspace');
  const engineFile = await builtModule('hosts/rpc/engine-process');
  const engine = new EngineSupervisor(() => fork(engineFile, { execArgv: [] }));
  const client = new Client({ name: 'agent', version: '1' });
  const args = [await builtModule('hosts/cli/main'), 'mcp', workspace];
  const env = process.env as Record<string, string>;
  await client.connect(new StdioClientTransport({ command: process.execPath, args, env }));

  const made: string[] = [];
  const random = seededRandom(seed);
  const saves: Promise<void>[] = [];
  let refusals = 0;
  let editMs = 1000;
  // A save is aimed at the time that an edit is under way, be it read, on trial or being written.
  const save = async (comment: string): Promise<void> => {
    await sleep(random() * editMs);
    appendFileSync(path.join(workspace, FILE), comment);
    made.push(comment);
  };
  const work = async (who: string, ask: Ask): Promise<void> => {
    for (let edit = 0; edit < each; edit++) {
      const comment = `// ${who} ${edit}\n`;
      const startedAt = Date.now();
      saves.push(save(`// Saved during ${who} ${edit}.\n`));
      const refused = await addComment(ask, comment);
      editMs = (Date.now() - startedAt) / (refused + 1);
      refusals += refused;
      made.push(comment);
    }
  };
  try {
    await Promise.all([
      work('Cockpit', throughCockpit(engine, workspace)),
      work('Agent', throughAgent(client)),
    ]);
    await Promise.all(saves);
  } finally {
    await Promise.all([client.close(), engine.stop()]);
  }
  const text = await readText(path.join(workspace, FILE));
  const lost = made.filter((comment) => !text.includes(comment));
  const problems = lost.map((comment) => `“${comment.trim()}” was lost.`);
  return {
    saves: saves.length,
    refusals,
    problems: [...problems, ...(await findLedgerIssues(workspace))],
  };
}
