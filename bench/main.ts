// npm run bench [-- <suite> [arguments]]. A suite is a file in suites/ that exports `run`.
import fs from 'node:fs/promises';
import os from 'node:os';

interface Suite {
  run(args: string[]): Promise<void>;
}

const DEFAULT_SUITE = 'performance';

const files = await fs.readdir(new URL('suites', import.meta.url));
const suites = files.filter((file) => file.endsWith('.ts')).map((file) => file.slice(0, -3));
const [name = DEFAULT_SUITE, ...args] = process.argv.slice(2);

if (suites.includes(name)) {
  const machine = `${os.availableParallelism()} cores (${os.cpus()[0]?.model})`;
  console.error(`${name}: ${machine}, Node ${process.versions.node}`);
  await ((await import(`./suites/${name}.ts`)) as Suite).run(args);
} else {
  console.error(`Usage: npm run bench -- <${suites.join(' | ')}>`);
  process.exitCode = 2;
}
