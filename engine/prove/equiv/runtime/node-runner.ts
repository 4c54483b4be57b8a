import fs from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import globals from 'globals';
import { DrydockError, codeOf, messageOf } from '../../../support/errors.ts';
import { readIfExists } from '../../../support/files.ts';
import { loadPageScript } from '../../../support/page-script.ts';
import { runProgram } from '../../../support/processes.ts';
import { limitOf } from '../options.ts';
import type { Runner, RunnerOptions } from './runner.ts';
import { HARNESS, type Task, type TaskResult, timedOutResult } from './task.ts';

/** A mistyped name must still fail, so short lowercase globals such as `name` are left out. */
const SHIMMED = [
  ...Object.keys(globals.browser).filter((name) => /[A-Z]/.test(name)),
  ...'document history screen alert confirm prompt caches open scroll focus'.split(' '),
];

function driverOf(harness: string, task: Task, resultFile: string, baseUrl: string): string {
  return `import { writeFileSync } from 'node:fs';
// The empty file shows that a Node got this far, whatever the task then does.
writeFileSync(${JSON.stringify(resultFile)}, '');
${harness}
const { exit } = process;
// An await that never ends must run into the time limit, as it does in a page.
setInterval(() => {}, 1000);
${HARNESS}.installBrowserShims(${JSON.stringify(SHIMMED)});
const result = await ${HARNESS}.run(JSON.parse(${JSON.stringify(JSON.stringify(task))}), ${JSON.stringify(baseUrl)});
// A rejection that nothing handles ends the process during this turn.
await new Promise((resolve) => setImmediate(resolve));
writeFileSync(${JSON.stringify(resultFile)}, JSON.stringify(result));
exit(0);
`;
}

let tasksStarted = 0;

/** Gives each task a child process of its own. */
export function createNodeRunner({ folder, timeoutMs, signal }: RunnerOptions): Runner {
  const binary = process.env.USHMAN_EQUIV_NODE_BINARY || process.execPath;
  const maxOutputBytes = limitOf('USHMAN_EQUIV_MAX_LOG_BYTES');
  const noNode = (cause: string): DrydockError => {
    const advice = 'Set USHMAN_EQUIV_NODE_BINARY to a Node executable, or unset it.';
    return new DrydockError('no-node', `${binary} did not start as Node: ${cause}. ${advice}`);
  };
  const explain = (error: unknown): never => {
    throw ['ENOENT', 'EACCES'].includes(codeOf(error) ?? '') ? noNode(messageOf(error)) : error;
  };
  return {
    async run(task) {
      const stem = path.join(folder, `task-${++tasksStarted}`);
      const harness = await loadPageScript('prove/equiv/runtime/harness');
      const baseUrl = `${pathToFileURL(folder).href}/`;
      await fs.writeFile(`${stem}.mjs`, driverOf(harness, task, `${stem}.json`, baseUrl));
      const options = { cwd: folder, signal, timeoutMs, maxOutputBytes };
      const ended = await runProgram(binary, [`${stem}.mjs`], options).catch(explain);
      if (ended.timedOut) return timedOutResult(timeoutMs);
      const result = await readIfExists(`${stem}.json`);
      if (!result) throw noNode(`it ran nothing, and ended with exit code ${ended.exitCode}`);
      if (result.length > 0) return JSON.parse(result.toString()) as TaskResult;
      const cause = /^\w*Error\b.*/m.exec(ended.stderr)?.[0] ?? ended.stderr.trim();
      return {
        failure: `The process ended early, with exit code ${ended.exitCode}. ${cause}`.trim(),
      };
    },
    close: async () => undefined,
  };
}
