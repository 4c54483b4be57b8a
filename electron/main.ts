import path from 'node:path';
import { app } from 'electron';
import { PAGE_HOST_SWITCH } from '../engine/protocol/page-host.ts';
import { EngineSupervisor } from '../engine/protocol/supervisor.ts';
import { declareCockpitScheme, serveCockpit } from './cockpit-site.ts';
import { startEngine } from './engine.ts';
import { installMenu } from './menu.ts';
import { hostPages } from './page-host.ts';
import { createCockpitWindow, sendEvent } from './window.ts';

async function start(workspace: string | undefined): Promise<void> {
  declareCockpitScheme();
  await app.whenReady();
  serveCockpit(path.join(__dirname, '../renderer'));
  const supervisor = new EngineSupervisor(startEngine);
  const window = createCockpitWindow(supervisor, workspace);
  installMenu((id) => sendEvent(window, { type: 'command', id }));

  app.on('second-instance', (_event, _argv, _folder, data) => {
    const asked = (data as { workspace?: string } | null)?.workspace;
    if (asked) sendEvent(window, { type: 'open', workspace: asked });
    if (window.isMinimized()) window.restore();
    window.show();
  });
  window.on('closed', () => app.quit());
  app.on('will-quit', () => supervisor.stop());
}

function openCockpit(): void {
  // Chromium's profile gets a folder of its own, inside the one that holds the user's settings.
  const home =
    process.env.DRYDOCK_HOME ??
    path.join(app.getPath('appData'), process.platform === 'linux' ? 'drydock' : 'Drydock');
  app.setPath('userData', path.resolve(home, 'desktop'));

  const asked = app.commandLine.getSwitchValue('workspace');
  const workspace = asked ? path.resolve(asked) : undefined;
  if (app.requestSingleInstanceLock({ workspace })) void start(workspace);
  else app.quit();
}

app.setName('Drydock');
const pageProfile = app.commandLine.getSwitchValue(PAGE_HOST_SWITCH);
if (pageProfile) void hostPages(pageProfile);
else openCockpit();
