import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Cockpit, expect } from './cockpit.ts';

export async function readEnginePid({ page }: Cockpit) {
  await page.getByRole('button', { name: 'Settings' }).click();
  const about = await page.getByText(/engine process \d+/).textContent();
  await page.keyboard.press('Escape');
  return Number(/process (\d+)/.exec(about!)![1]);
}

/** Starts to restore a site that never answers, so that the job is sure to be under way. */
export async function startStuckRestore({ page }: Cockpit) {
  const site = http.createServer().unref();
  await once(site.listen(0, '127.0.0.1'), 'listening');
  const asked = once(site, 'request');
  await page.keyboard.press('ControlOrMeta+n');
  await page
    .getByLabel('Deployed app')
    .fill(`http://127.0.0.1:${(site.address() as AddressInfo).port}/`);
  await page.getByRole('button', { name: 'Restore', exact: true }).click();
  await asked;
}

export async function killEngineDuringJob(cockpit: Cockpit) {
  const pid = await readEnginePid(cockpit);
  await startStuckRestore(cockpit);
  process.kill(pid, 'SIGKILL');
  await expect(
    cockpit.page.getByRole('alert').filter({ hasText: 'The engine stopped unexpectedly' }),
  ).toBeVisible();
  expect(await readEnginePid(cockpit)).not.toBe(pid);
}
