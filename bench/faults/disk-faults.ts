import { runProgram } from '../../engine/support/processes.ts';
import { runCommand } from './command.ts';
import { type Fault, judgeFailure } from './fault.ts';

/** Mounts made under this are seen by the one command, and go with it. */
const OWN_MOUNTS = ['unshare', '--mount', '--map-root-user'];

/** Moves the folder onto a memory disk with `$1` kB free, runs the command, and copies it back. */
const ON_SMALL_DISK = `
  free=$1 here=$PWD; shift; cd ..
  mv "$here" "$here.kept" && mkdir "$here" && mount -t tmpfs none "$here" || exit 99
  cp -a "$here.kept/." "$here" && rm -rf "$here.kept"
  # Without "ignore", mount repeats the owner's outside id, and fails for anyone but root.
  mount --options-mode ignore -o "remount,size=$(( $(df -k --output=used "$here" | tail -1) + free ))k" "$here" || exit 99
  (cd "$here" && exec "$@"); code=$?
  cp -a "$here" "$here.kept" && umount -l "$here" && rmdir "$here" && mv "$here.kept" "$here"
  exit $code`;

async function whyNot([program = '', ...args]: string[]): Promise<string | undefined> {
  const result = await runProgram(program, args).catch(() => undefined);
  return result?.exitCode === 0
    ? undefined
    : `${program} does not work here. ${result?.stderr ?? ''}`;
}

export const fullDisk: Fault = {
  name: 'Full disk',
  findObstacle: () => whyNot([...OWN_MOUNTS, 'mount', '-t', 'tmpfs', 'none', import.meta.dirname]),
  async inflict(place, { line, addedKilobytes }, fraction) {
    const free = Math.floor(fraction * Math.max(addedKilobytes, 0));
    const wrapper = [...OWN_MOUNTS, 'sh', '-c', ON_SMALL_DISK, 'sh', String(free)];
    return judgeFailure(
      await runCommand(place, line, { wrapper }),
      /The disk is full|No space left on device/,
    );
  },
};

/** Root may write anywhere, unless it gives that right up. */
const AS_OWNER = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : [];

export const readOnlyFolder: Fault = {
  name: 'Read-only folder',
  findObstacle: () => whyNot([...AS_OWNER, 'true']),
  countWays: () => 1,
  async inflict(place, { line }) {
    await runProgram('chmod', ['-R', 'a-w', place.folder]);
    const ending = await runCommand(place, line, { wrapper: AS_OWNER });
    await runProgram('chmod', ['-R', 'u+w', place.folder]);
    return judgeFailure(ending, /Permission was denied/);
  },
};
