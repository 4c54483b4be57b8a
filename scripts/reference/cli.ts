import { buildCommand } from '../../engine/hosts/cli/flags.ts';
import { PROGRAMS } from '../../engine/hosts/cli/programs.ts';
import type { Operation } from '../../engine/protocol/operation.ts';
import { operationGroups } from '../../engine/protocol/table.ts';
import { prose, table } from './markdown.ts';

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

const INTRODUCTION =
  'See [Install](../install.md#the-command-line) for output, exit codes and environment variables.';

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

export function commandsPage(): string[] {
  const programs = Object.entries(PROGRAMS)
    .filter(([, { prefix }]) => prefix.length > 0)
    .map(([name, { prefix }]) => [`\`${name}\``, `\`drydock ${prefix.join(' ')}\``]);
  const sections = Object.entries(GROUPS).flatMap(([group, [title, page]]) => {
    const operations = Object.values<Operation>(operationGroups[group as keyof typeof GROUPS]);
    const commands = operations.flatMap(describeCommand);
    return commands.length > 0 ? [`## ${title}`, `See [${page}](../${page}).`, ...commands] : [];
  });
  return [INTRODUCTION, table(['Also installed', 'Stands for'], programs), ...sections];
}
