import { loadPageScript } from '../../support/page-script.ts';
import { HOOK_KEY, type HookApi, type HookSettings } from './hook/api.ts';

/** An expression that calls the hook. It is undefined where there is none. */
export function hookCall<Name extends keyof HookApi>(
  name: Name,
  ...args: Parameters<HookApi[Name]>
): string {
  const list = args.map((value) => JSON.stringify(value)).join();
  return `globalThis[Symbol.for(${JSON.stringify(HOOK_KEY)})]?.${name}(${list})`;
}

/** The hook as a classic script for a page or a worker. Running it twice is harmless. */
export async function hookScript(settings?: Partial<HookSettings>): Promise<string> {
  const source = await loadPageScript('inspect/capture/hook');
  return settings ? `${source}\n;${hookCall('configure', settings)};` : source;
}
