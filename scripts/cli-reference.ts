// Writes docs/cli.md from the operation table. A test fails when the page is out of date.
import path from 'node:path';
import { format } from 'oxfmt';
import { buildCommand } from '../engine/hosts/cli/flags.ts';
import { PROGRAMS } from '../engine/hosts/cli/programs.ts';
import type { Operation } from '../engine/protocol/operation.ts';
import { operationGroups } from '../engine/protocol/table.ts';
import { writeAtomic } from '../engine/support/files.ts';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';

export const CLI_REFERENCE = path.join(PACKAGE_ROOT, 'docs', 'cli.md');

const GROUPS: Record<keyof typeof operationGroups, readonly [title: string, page: string]> = {
  restore: ['Restore', 'restore.md'],
  workspace: ['Workspace and ledger', 'workspace.md'],
  adopt: ['Older workspaces', 'migrating.md'],
  match: ['Match', 'match.md'],
  source: ['Source', 'cockpit.md'],
  recording: ['Recorded back end', 'login.md'],
  parity: ['Parity', 'parity.md'],
  cockpit: ['Cockpit', 'cockpit.md'],
  verify: ['Verify', 'verify.md'],
  recover: ['Recover', 'recover.md'],
  observe: ['Page observation', 'observe.md'],
  equiv: ['Equiv', 'equiv.md'],
  spector: ['GPU capture', 'capture.md'],
  codemod: ['Renames, moves and dead code', 'codemods.md'],
  vendor: ['Vendor libraries', 'vendors.md'],
  cleanup: ['Cleanup', 'cleanup.md'],
  merge: ['Merge', 'merge.md'],
  agents: ['Agents and models', 'agents.md'],
  compat: ['Browser compatibility', 'compat.md'],
};

const INTRODUCTION = `# Command line

<!-- Written by \`npm run docs\` from the operation table. Do not edit it by hand. -->

Every command takes \`--help\` and \`--json\`. Results go to stdout, and progress to stderr. With \`--json\`, a command that could not run prints \`{ "error": { "code", "message" } }\`.

Unless a command's own page says otherwise, the exit code is 0 for green or yellow, 1 for red, 2 when it could not run, and 130 when it was cancelled.

| Variable | Meaning |
| --- | --- |
| \`DRYDOCK_BROWSER\` | The browser to run pages in, or \`bundled\`: see [install.md](install.md#the-browser) |
| \`DRYDOCK_NO_SANDBOX\` | If \`1\`, Chromium runs without its sandbox: see [install.md](install.md#the-sandbox) |
| \`DRYDOCK_HOME\` | The folder for your settings and keys |
| \`DRYDOCK_STEP_TIMEOUT_MS\` | How long one step in a page may take before the page counts as hung |
| \`DRYDOCK_PAGE_MEMORY_MB\` | How much memory a page may take before it is ended: see [limits.md](limits.md) |
| \`DRYDOCK_DEBUG\` | If set, failures are printed with their stack |`;

function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return rows.length > 0 ? [head, head.map(() => '---'), ...rows].map(line).join('\n') : '';
}

/** Outside a code span, Markdown would take `<name>` for a tag and `*` for emphasis. */
function prose(text: string): string {
  const escape = (part: string, index: number): string =>
    index % 2 === 0 ? part.replace(/[<*]/g, '\\$&') : part;
  return text.split('`').map(escape).join('`');
}

function describeCommand(operation: Operation): string[] {
  if (!operation.command) return [];
  const [name, ...aliases] = operation.command.names.map((words) => `drydock ${words}`);
  const command = buildCommand(`${name}`, operation);
  const rows = [
    ...command.registeredArguments.map((one) => [`\`${one.name()}\``, prose(one.description)]),
    ...command.options
      .filter(({ flags }) => flags !== '--json')
      .map(({ flags, description }) => [`\`${flags}\``, prose(description)]),
  ];
  const also = aliases.map((alias) => ` Also \`${alias}\`.`).join('');
  return [
    `### \`${name} ${command.usage().replace('[options]', '').trim()}`.trim() + '`',
    `${prose(operation.summary)}.${also}`,
    table(['Argument or flag', 'Meaning'], rows),
  ];
}

export async function renderCliReference(): Promise<string> {
  const programs = Object.entries(PROGRAMS)
    .filter(([, { prefix }]) => prefix.length > 0)
    .map(([name, { prefix }]) => [`\`${name}\``, `\`drydock ${prefix.join(' ')}\``]);
  const sections = Object.entries(GROUPS).flatMap(([group, [title, page]]) => {
    const operations = Object.values<Operation>(operationGroups[group as keyof typeof GROUPS]);
    const commands = operations.flatMap(describeCommand);
    return commands.length > 0 ? [`## ${title}`, `See [${page}](${page}).`, ...commands] : [];
  });
  const parts = [INTRODUCTION, table(['Also installed', 'Stands for'], programs), ...sections];
  return (await format(CLI_REFERENCE, parts.join('\n\n'), { printWidth: 100 })).code;
}

if (import.meta.main) await writeAtomic(CLI_REFERENCE, await renderCliReference());
