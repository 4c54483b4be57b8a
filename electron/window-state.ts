import fs from 'node:fs';
import path from 'node:path';
import { type BrowserWindow, type Rectangle, app, screen } from 'electron';
import { z } from 'zod';

const stateSchema = z.object({
  bounds: z.object({ x: z.int(), y: z.int(), width: z.int(), height: z.int() }).optional(),
  maximized: z.boolean().optional(),
});

type WindowState = z.infer<typeof stateSchema>;

function stateFile(): string {
  return path.join(app.getPath('userData'), 'window.json');
}

function isOnScreen(bounds: Rectangle): boolean {
  const { x, y, width, height } = screen.getDisplayMatching(bounds).workArea;
  return (
    bounds.x < x + width && bounds.x + bounds.width > x && bounds.y >= y && bounds.y < y + height
  );
}

/** Where the window last was, unless that screen has gone. */
export function readWindowState(): WindowState {
  try {
    const state = stateSchema.parse(JSON.parse(fs.readFileSync(stateFile(), 'utf8')));
    return state.bounds && isOnScreen(state.bounds) ? state : {};
  } catch {
    // The first run, or a damaged file. The default size serves for both.
    return {};
  }
}

export function saveWindowState(window: BrowserWindow): void {
  const state: WindowState = { bounds: window.getNormalBounds(), maximized: window.isMaximized() };
  try {
    fs.writeFileSync(stateFile(), JSON.stringify(state));
  } catch (error) {
    // A full disk must not keep the window from closing.
    console.error(error);
  }
}
