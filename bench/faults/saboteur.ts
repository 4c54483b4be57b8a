// Loaded before a command. It counts the calls that change the disk, and kills the process at the
// one that `?at=` names: just before it or, for a file's content, half-way through.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

type Calls = Record<string, (...args: unknown[]) => unknown>;

const CHANGES = [
  'writeFile',
  'appendFile',
  'rename',
  'link',
  'copyFile',
  'rm',
  'rmdir',
  'mkdir',
  'mkdtemp',
  'unlink',
  'truncate',
  'symlink',
  'cp',
];
const fatalWrite = Number(new URL(import.meta.url).searchParams.get('at'));
const { writeFileSync, writeSync } = fs;
let writes = 0;

function die(name: string, [file, content]: unknown[]): void {
  const isContent = typeof content === 'string' || content instanceof Uint8Array;
  try {
    if (name.startsWith('writeFile') && typeof file === 'string' && isContent) {
      writeFileSync(file, content.slice(0, content.length / 2));
    }
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}

function watch(calls: Calls, name: string): void {
  const original = calls[name] as Calls[string];
  calls[name] = (...args) => {
    if (writes === 0) writeSync(2, 'Writing\n');
    if (++writes === fatalWrite) die(name, args);
    return original(...args);
  };
}

for (const name of CHANGES) {
  watch(fs.promises as unknown as Calls, name);
  watch(fs as unknown as Calls, `${name}Sync`);
}
syncBuiltinESMExports();
process.on('exit', () => console.error(`Writes: ${writes}`));
