import { isProcessAlive, runProgram } from '../engine/support/processes.ts';
import { expect, test } from './support/cockpit.ts';
import { killEngineDuringJob, readEnginePid } from './support/engine.ts';
import { electronCommand, startElectronHost } from './support/hosts.ts';

test('the window is sandboxed, and has the habits of a desktop app', async ({ cockpit, page }) => {
  const app = cockpit.app!;
  const workspace = await cockpit.makeWorkspace();

  await test.step('the page has no Node, and a strict policy', async () => {
    expect(await page.evaluate('[typeof require, typeof process]')).toEqual([
      'undefined',
      'undefined',
    ]);
    const [response] = await Promise.all([
      page.waitForResponse('drydock://cockpit/'),
      page.reload(),
    ]);
    expect(response.headers()['content-security-policy']).toContain("script-src 'self';");
    await page.locator('.shell').waitFor();
    const preferences = await app.evaluate(({ webContents }) =>
      webContents.getAllWebContents()[0].getLastWebPreferences(),
    );
    expect(preferences).toMatchObject({
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
    });
    expect(await page.evaluate('window.open("about:blank") === null')).toBe(true);
  });

  await test.step('the native menu and dialog open a workspace', async () => {
    await app.evaluate(({ Menu, dialog }, folder) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [folder] });
      Menu.getApplicationMenu()!.getMenuItemById('open-workspace')!.click();
    }, workspace);
    await expect(page.getByRole('heading', { name: 'Finish the restore' })).toBeVisible();
  });

  await test.step('a second launch hands its workspace to the first', async () => {
    const other = await cockpit.makeWorkspace();
    const { executablePath, args, env } = electronCommand(cockpit.env);
    const second = await runProgram(executablePath, [...args, `--workspace=${other}`], { env });
    expect(second.exitCode).toBe(0);
    await expect(page.getByRole('contentinfo')).toContainText(other);
    expect(app.windows()).toHaveLength(1);
  });

  await test.step('it outlives its engine', () => killEngineDuringJob(cockpit));

  await test.step('the engine ends with the app, and the window is remembered', async () => {
    const pid = await readEnginePid(cockpit);
    await app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].setBounds({ x: 20, y: 40, width: 1000, height: 640 }),
    );
    await expect.poll(() => page.evaluate('innerWidth')).toBeLessThanOrEqual(1000);
    await cockpit.close();
    await expect.poll(() => isProcessAlive(pid)).toBe(false);
    const again = await startElectronHost(cockpit.env);
    const bounds = await again.app!.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].getBounds(),
    );
    await again.close();
    expect(bounds.width).toBe(1000);
  });
});
