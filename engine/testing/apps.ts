import path from 'node:path';
import { initWorkspace } from '../workflows/restore/intake/intake.ts';
import { planSeed } from '../workflows/restore/seed/seed.ts';
import { openWorkspace } from '../workspace/open.ts';
import { applyChange } from '../workspace/transaction.ts';
import { type Files, makeFolder } from './fixtures.ts';

/** A page that runs `script`, and has `body` in it. */
export function tinyApp(script: string, body = '<h1>Tiny app</h1>'): Files {
  return {
    'index.html': `<!doctype html><meta charset="utf-8"><title>Tiny</title>${body}<script src="app.js"></script>`,
    'app.js': script,
  };
}

/** A workspace with `files` as its donor and a freshly seeded candidate. It starts no browser. */
export async function seedApp(files: Files, open?: string) {
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  await initWorkspace({ input: await makeFolder(files), workspaceRoot, open });
  const workspace = await openWorkspace(workspaceRoot);
  await applyChange(workspace, {
    summary: 'Seed',
    phase: 'seed',
    edits: await planSeed(workspace),
  });
  return workspace;
}
