import { readFileSync } from 'node:fs';
import { usesSandbox } from './sandbox.ts';

export const BROWSER_ADVICE =
  'Install Chrome, Chromium or Edge, or name one with --executable-path or DRYDOCK_BROWSER.';

const SANDBOX_FAILURE =
  /No usable sandbox|sandboxing failed|SUID sandbox helper|move to new namespace|FATAL:[^\]]*(sandbox|zygote_host|credentials\.cc)/i;

/** Kernel settings that withhold user namespaces: the value that does, and one that allows them. */
const NAMESPACE_SETTINGS = [
  { name: 'kernel.apparmor_restrict_unprivileged_userns', forbids: '1', allows: '0' },
  { name: 'kernel.unprivileged_userns_clone', forbids: '0', allows: '1' },
  { name: 'user.max_user_namespaces', forbids: '0', allows: '10000' },
];

function readSetting(name: string): string | undefined {
  try {
    return readFileSync(`/proc/sys/${name.replaceAll('.', '/')}`, 'utf8').trim();
  } catch {
    return undefined;
  }
}

function sandboxAdvice(): string {
  const setting = NAMESPACE_SETTINGS.find(({ name, forbids }) => readSetting(name) === forbids);
  const why = setting
    ? `${setting.name} is ${setting.forbids} on this machine`
    : 'a container or a chroot usually withholds them';
  const allow = setting
    ? `sudo sysctl -w ${setting.name}=${setting.allows}`
    : 'run outside it, or give the container a seccomp profile that permits them';
  return [
    `Chromium's sandbox could not start. It needs user namespaces, and ${why}. Choose one:`,
    `- Allow them: ${allow}`,
    "- Install a browser that brings its own sandbox helper: Google Chrome, or Debian's chromium with chromium-sandbox.",
    "- Set DRYDOCK_NO_SANDBOX=1, for an app that you trust. A page that breaks out of the browser then has all of your account's rights.",
  ].join('\n');
}

/** The next step for a browser that did not start, from what it said. */
export function adviceOnFailedStart(lastWords: string): string {
  if (usesSandbox() && SANDBOX_FAILURE.test(lastWords)) return sandboxAdvice();
  if (!lastWords.includes('error while loading shared libraries')) return BROWSER_ADVICE;
  return (
    'A system library is missing. On Debian or Ubuntu, this installs all that a browser needs:\n' +
    '  npx playwright-core install-deps chromium'
  );
}
