import { CommanderError } from 'commander';
import type { ProgressEvent } from '../../protocol/operation.ts';
import { codeOf, explainError } from '../../support/errors.ts';
import { VERSION } from '../../support/installation.ts';
import { forTerminal } from '../../support/text.ts';
import { warningAboutAnswers } from '../../workflows/recording/warning.ts';
import { type CommandEntry, describeCommands, findCommand, findGroup } from './commands.ts';
import { buildCommand, inputOf } from './flags.ts';
import { PROGRAMS } from './programs.ts';

const CANCELLED_CODE = 130;

function writeLine(stream: NodeJS.WriteStream, text: string): void {
  stream.write(`${forTerminal(text).replace(/\n$/, '')}\n`);
}

/** Runs one command line, and returns its exit code. */
export async function runCli(programName: string, typed: readonly string[]): Promise<number> {
  const { prefix, failureCode } = PROGRAMS[programName] ?? { prefix: [], failureCode: 2 };
  const args = [...prefix, ...typed];
  const entry = findCommand(args);
  if (!entry) return explainGroup(programName, prefix.length, args) ? 0 : failureCode;

  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  // Once only: a second interrupt ends the process at once.
  process.once('SIGINT', cancel).once('SIGTERM', cancel);
  try {
    return await runCommand(programName, prefix.length, entry, args, controller.signal);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : failureCode;
    const cancelled = controller.signal.aborted;
    const message = cancelled ? 'Cancelled.' : explainError(error);
    writeLine(process.stderr, message);
    if (process.env.DRYDOCK_DEBUG) console.error(error);
    if (args.includes('--json')) {
      const code = cancelled ? 'cancelled' : (codeOf(error) ?? 'internal-error');
      writeLine(process.stdout, JSON.stringify({ error: { code, message } }, null, 2));
    }
    return cancelled ? CANCELLED_CODE : failureCode;
  } finally {
    process.off('SIGINT', cancel).off('SIGTERM', cancel);
  }
}

async function runCommand(
  programName: string,
  hiddenWords: number,
  { words, operation, operationName }: CommandEntry,
  args: readonly string[],
  signal: AbortSignal,
): Promise<number> {
  const name = [programName, ...words.slice(hiddenWords)].join(' ');
  const parser = buildCommand(name, operation)
    .exitOverride()
    .showHelpAfterError(`See \`${name} --help\`.`);
  if (!('version' in operation.input.shape)) parser.version(VERSION);
  const related = describeCommands(words, hiddenWords);
  if (related) parser.addHelpText('after', `\nCommands:\n${related}`);
  parser.parse(args.slice(words.length), { from: 'user' });

  const input = inputOf(parser, operation);
  if (typeof input.workspace === 'string' && operationName !== 'recording.move') {
    const warning = await warningAboutAnswers(input.workspace);
    if (warning) writeLine(process.stderr, `Warning: ${warning}`);
  }
  const { dispatch } = await import('../operations/dispatch.ts');
  const outcome = await dispatch(operationName, input, { signal, onProgress: progressPrinter() });
  const text = input.json ? undefined : outcome.print();
  if (text === undefined) process.stdout.write(`${JSON.stringify(outcome.result, null, 2)}\n`);
  else if (text !== '') writeLine(process.stdout, text);
  return outcome.exitCode;
}

/** Prints each new message, but counted ones at most once a second. */
function progressPrinter(): (event: ProgressEvent) => void {
  let last = { step: '', line: '', at: 0 };
  return ({ step, message, done, total }) => {
    const line = `[${step}] ${message}${total ? ` (${done ?? 0}/${total})` : ''}`;
    if (line === last.line || (total && step === last.step && Date.now() - last.at < 1000)) return;
    last = { step, line, at: Date.now() };
    writeLine(process.stderr, line);
  };
}

/** Answers a line that names no command. False when that was a mistake rather than a question. */
function explainGroup(programName: string, hiddenWords: number, args: readonly string[]): boolean {
  const group = findGroup(args);
  const next = args[group.length];
  if (next === '--version' || next === '-V') {
    writeLine(process.stdout, VERSION);
    return true;
  }
  const asked = next === '--help' || next === '-h' || next === 'help' || args.length === 0;
  const lines = [
    `Usage: ${programName} <command> [options]`,
    '',
    'Commands:',
    describeCommands(group, hiddenWords),
    '',
    'Every command takes --help and --json.',
  ];
  if (!asked && next) lines.unshift(`There is no command “${next}”.`, '');
  writeLine(asked ? process.stdout : process.stderr, lines.join('\n'));
  return asked;
}
