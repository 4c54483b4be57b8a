import type { Operation } from '../../protocol/operation.ts';
import { operations } from '../../protocol/table.ts';
import { formatTable } from '../../support/text.ts';

export interface CommandEntry {
  readonly words: readonly string[];
  readonly operationName: string;
  readonly operation: Operation;
}

export function listCommands(): CommandEntry[] {
  return Object.entries<Operation>(operations).flatMap(([operationName, operation]) =>
    (operation.command?.names ?? []).map((name) => ({
      words: name.split(' '),
      operationName,
      operation,
    })),
  );
}

function startsWith(words: readonly string[], prefix: readonly string[]): boolean {
  return prefix.every((word, index) => words[index] === word);
}

/** The command with the most words that `args` begins with. */
export function findCommand(args: readonly string[]): CommandEntry | undefined {
  return listCommands()
    .filter(({ words }) => startsWith(args, words))
    .sort((a, b) => b.words.length - a.words.length)[0];
}

/** The longest start of `args` that some command's name begins with. */
export function findGroup(args: readonly string[]): string[] {
  const commands = listCommands();
  let length = 0;
  const isGroup = (prefix: string[]): boolean => commands.some((c) => startsWith(c.words, prefix));
  while (length < args.length && isGroup(args.slice(0, length + 1))) length++;
  return args.slice(0, length);
}

/**
 * The commands below `group`, as help lines without their first `hidden` words.
 * At the top, a family such as `vendor` takes one line.
 */
export function describeCommands(group: readonly string[], hidden: number): string {
  const below = listCommands().filter(
    ({ words }) => startsWith(words, group) && words.length > group.length,
  );
  const rows = new Map<string, string>();
  for (const { words, operation } of below) {
    if (group.length > 0 || words.length === 1) {
      rows.set(words.slice(hidden).join(' '), operation.summary);
    } else if (!below.some((other) => other.words.join(' ') === words[0])) {
      rows.set(`${words[0]} …`, `See \`drydock ${words[0]} --help\``);
    }
  }
  return formatTable([...rows].map(([name, summary]) => [`  ${name}`, summary]));
}
