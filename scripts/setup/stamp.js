import { createHash } from 'node:crypto';
import fs from 'node:fs';

/** A file that remembers the state for which a step was done. @param {string} file @param {string} state */
export function stampOf(file, state) {
  const digest = createHash('sha256').update(state).digest('hex');
  return {
    isCurrent: fs.existsSync(file) && fs.readFileSync(file, 'utf8') === digest,
    save: () => fs.writeFileSync(file, digest),
  };
}
