import { isNowhere } from '../../data/catalog.ts';
import { globalNamed } from '../../data/types.ts';
import { isAssigned, needsObject } from '../js/positions.ts';
import type { Rule } from '../rule.ts';

/** Names that the file uses and does not declare. */
export const jsGlobals: Rule = {
  id: 'js/global',
  script: {
    Identifier(node, { isGlobal, use }) {
      if (!isGlobal(node) || isAssigned(node)) return;
      const { key } = globalNamed(node.name);
      // What no browser has, such as `setImmediate`, belongs to a branch for Node.
      if (!key || isNowhere(key)) return;
      use(key, node, needsObject(key) ? { doubt: 'needs-object' } : undefined);
    },
  },
};
