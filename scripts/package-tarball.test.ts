import fs from 'node:fs/promises';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import manifest from '../package.json' with { type: 'json' };
import { PROGRAMS } from '../engine/hosts/cli/programs.ts';
import { OPTIONAL_STEPS } from '../engine/protocol/operations/restore.ts';
import { mapLimit } from '../engine/support/concurrency.ts';
import { listFiles, readText } from '../engine/support/files.ts';
import { PACKAGE_ROOT, resourcePath } from '../engine/support/installation.ts';
import { runNpm } from '../engine/support/npm.ts';
import { runProgram } from '../engine/support/processes.ts';
import { makeFolder, writeFiles } from '../engine/testing/fixtures.ts';
import { NOTICES_FILE } from './notices.ts';

const SUBPATHS = Object.keys(manifest.exports)
  .filter((subpath) => subpath !== './package.json')
  .map((subpath) => path.posix.join(manifest.name, subpath));

/** The user's own environment: without the checkout's Node, the bins start under the machine's. */
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('npm_'))),
  PATH: process.env
    .PATH!.split(path.delimiter)
    .filter((folder) => !folder.startsWith(PACKAGE_ROOT))
    .join(path.delimiter),
};

let project: string;

async function run(program: string, ...args: string[]) {
  const { exitCode, stdout, stderr } = await runProgram(program, args, { cwd: project, env });
  expect(exitCode, stdout + stderr).toBe(0);
  return stdout;
}

function runBin(name: string, ...args: string[]) {
  return run(path.join(project, 'node_modules', '.bin', name), ...args);
}

// Dependencies come from npm's cache where it has them, and else from the user's registry.
beforeAll(async () => {
  const packed = await makeFolder();
  await runNpm(['pack', '--pack-destination', packed], { cwd: PACKAGE_ROOT });
  const [tarball] = await fs.readdir(packed);
  project = await makeFolder({ 'package.json': '{ "private": true, "type": "module" }' });
  const flags = ['--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'];
  await runNpm(['install', ...flags, path.join(packed, tarball!)], { cwd: project });
}, 600_000);

test('every bin starts as its own program', async () => {
  const names = Object.keys(PROGRAMS);
  expect(Object.keys(manifest.bin).sort()).toEqual([...names].sort());
  await mapLimit(names, 2, async (name) => {
    expect(await runBin(name, '--help')).toContain(`Usage: ${name} `);
  });
});

test('every subpath loads, and has declarations that compile', async () => {
  const imports = SUBPATHS.map((subpath, index) => `import * as m${index} from '${subpath}';`);
  const counts = SUBPATHS.map((_subpath, index) => `Object.keys(m${index}).length`);
  await writeFiles(project, {
    'use.ts': `${imports.join('\n')}
      import type { runVerify } from 'drydock/verify';
      type Verdict = Awaited<ReturnType<typeof runVerify>>['verdict'];
      // Compiles only if the type is neither missing nor \`any\`.
      export const isTyped: 'blue' extends Verdict ? never : true = true;
      console.log(Math.min(${counts.join()}));`,
    'tsconfig.json': JSON.stringify({
      files: ['use.ts'],
      compilerOptions: {
        module: 'nodenext',
        strict: true,
        noEmit: true,
        types: ['node'],
      },
    }),
  });
  // Only Node's own types are lent, so any others that the package fails to bring are missed.
  const nodeTypes = path.join('node_modules', '@types', 'node');
  await fs.mkdir(path.dirname(path.join(project, nodeTypes)), { recursive: true });
  await fs.symlink(path.join(PACKAGE_ROOT, nodeTypes), path.join(project, nodeTypes), 'junction');
  expect(Number(await run(process.execPath, 'use.ts'))).toBeGreaterThan(0);
  await run(process.execPath, path.join(PACKAGE_ROOT, 'node_modules/typescript/bin/tsc'));
});

test('it restores the sample that it carries', async () => {
  const skip = OPTIONAL_STEPS.filter((step) => step !== 'unminify').join();
  const sample = 'node_modules/drydock/dist/sample';
  const flags = ['--no-explore', `--skip=${skip}`, '--json'];
  const report = JSON.parse(await runBin('drydock', 'restore', sample, 'workspace', ...flags));
  expect(report.verdict, report.reason).toBe('green');
  expect(report.steps).toContainEqual(
    expect.objectContaining({ name: 'unminify', outcome: 'kept' }),
  );
});

test('it carries the licence of what is bundled in it, and of nothing else', async () => {
  const notices = await readText(path.join(project, 'node_modules/drydock/dist', NOTICES_FILE));
  const sections = notices.split('\n## ');
  const noticeOf = (name: string) => sections.find((text) => text.startsWith(`${name} `));
  expect(noticeOf('react')).toContain('Permission is hereby granted');
  expect(noticeOf('three')).toContain('three.js authors');
  expect(noticeOf('@fontsource-variable/inter')).toContain('SIL OPEN FONT LICENSE');
  expect(noticeOf('vitest')).toBeUndefined();
});

test('it carries every data file', async () => {
  const installed = path.join(project, 'node_modules', manifest.name, 'resources');
  expect(await listFiles(installed)).toEqual(await listFiles(resourcePath()));
  // The build copies nothing from engine/, so data there would be left behind.
  const engine = await listFiles(path.join(PACKAGE_ROOT, 'engine'));
  expect(engine.filter((file) => !file.endsWith('.ts') && !file.startsWith('testing/'))).toEqual(
    [],
  );
});
