import { runCli } from './run.ts';

// A reader that closes the pipe early, as `head` does, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

// The launcher in `bin/` says which of the installed names was typed.
const program = process.env.DRYDOCK_PROGRAM ?? 'drydock';
delete process.env.DRYDOCK_PROGRAM;
process.exitCode = await runCli(program, process.argv.slice(2));
