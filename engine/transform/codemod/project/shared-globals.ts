// Whether anything beyond a classic script's own identifiers may use one of its globals.
import globals from 'globals';
import { scopesOf } from '../../../code/scope.ts';
import { stringValueOf, walk } from '../../../code/walk.ts';
import { bindingsOf } from '../../../code/bindings.ts';
import { isScriptGlobal } from '../../../code/hazards.ts';
import { reflectionOf } from '../../../code/reflection.ts';
import { memoize } from '../../../support/memo.ts';
import type { Project } from './load.ts';

const WORD = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;
/** A whole string, as in `window["a"]`, or a word used as code, as in `onclick="a()"`. */
const WORD_AS_CODE = /^[\w$]+$|(?<![\w$./+])[\w$]+(?=\s*[(.[]|\s*=[^=]|\+\+|--)/g;
const BUILT_IN = new Set(Object.keys({ ...globals.builtin, ...globals.browser }));

interface Mentions {
  /** Names that the file reads or declares as globals. They matter to other files. */
  readonly bare: ReadonlySet<string>;
  /** Names in its strings and on `window`. They matter to the file itself too. */
  readonly hidden: ReadonlySet<string>;
}

const mentionsIn = memoize(collectMentions);

/** Who else may mean the global `name` of `file`, or undefined where nobody does. */
export function otherUserOfGlobal(
  project: Project,
  file: string,
  name: string,
): string | undefined {
  if (BUILT_IN.has(name)) return 'the browser';
  for (const [user, { bare, hidden }] of mentionsIn(project)) {
    if (hidden.has(name) || (user !== file && bare.has(name))) return user;
  }
  return undefined;
}

function collectMentions({ files, outsiders }: Project): Map<string, Mentions> {
  const mentions = new Map<string, Mentions>();
  for (const [file, text] of outsiders) {
    mentions.set(file, { bare: new Set(text.match(WORD)), hidden: new Set() });
  }
  for (const [file, { source, isClassic }] of files) {
    const bare = new Set(scopesOf(source).global.through.map(({ identifier }) => identifier.name));
    for (const binding of isClassic ? bindingsOf(source).all : []) {
      if (isScriptGlobal(binding)) bare.add(binding.name);
    }
    const hidden = new Set(reflectionOf(source).globalProperties);
    walk(source.program, (node) => {
      const text = node.type === 'TemplateElement' ? node.value.cooked : stringValueOf(node);
      for (const word of text?.match(WORD_AS_CODE) ?? []) hidden.add(word);
    });
    mentions.set(file, { bare, hidden });
  }
  return mentions;
}
