import path from 'node:path';
import { readText, writeAtomic } from '../../support/files.ts';
import { resourcePath } from '../../support/installation.ts';
import { workspacePath } from '../../workspace/layout.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { gatherFacts } from './facts.ts';
import { Markup, html } from './markup.ts';
import { beforeAndAfter, heading, notProved, proved, steps } from './sections.ts';

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/** Writes one page that needs no other file, from what the workspace has recorded. It runs no check. */
export async function writeReport(options: {
  workspaceRoot: string;
  out?: string;
}): Promise<{ file: string }> {
  const workspace = await openWorkspace(options.workspaceRoot);
  const facts = await gatherFacts(workspace);
  const style = new Markup(`<style>${await readText(resourcePath('report.css'))}</style>`);
  const sections = [heading, beforeAndAfter, steps, proved, notProved].map((section) =>
    section(facts),
  );
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="${POLICY}" />
        <title>${facts.status.name}: Drydock report</title>
        ${style}
      </head>
      <body>
        <main>${sections}</main>
      </body>
    </html>`;
  const file = options.out
    ? path.resolve(options.out)
    : workspacePath(workspace, '.lab', 'report.html');
  await writeAtomic(file, page.text);
  return { file };
}
