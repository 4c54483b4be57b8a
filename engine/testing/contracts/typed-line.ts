import { vi } from 'vitest';
import { runCli } from '../../hosts/cli/run.ts';

/** Runs a command line as typed in `folder`. It stays in this process, which saves a start-up. */
export async function typeIn(folder: string, line: string, env: Record<string, string> = {}) {
  const [program = '', ...args] = line.replaceAll("'", '').split(' ');
  const printed = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text) => {
      printed[stream] += String(text);
      return true;
    }),
  );
  const before = process.cwd();
  process.chdir(folder);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  try {
    const exitCode = await runCli(program, args);
    const json = args.includes('--json') ? JSON.parse(printed.stdout) : undefined;
    return { exitCode, ...printed, json };
  } finally {
    process.chdir(before);
    vi.unstubAllEnvs();
    for (const spy of spies) spy.mockRestore();
  }
}
