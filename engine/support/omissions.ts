const SUBJECT =
  '(rest|remainder|everything else|(remaining|other|existing|previous|original|unchanged)( [\\w$]+){1,2})';
const PART =
  '( of( the| this| your)?( \\w+)? (code|file|function|class|method|module|script|body|logic|implementation|mapping|entries)\\w*)?';
const FATE =
  '( (is|are|stays?|remains?))?( the)? (unchanged|same|untouched|omitted|as (is|before|above)|(goes |go )?here)';

/** What models write where they skip code, such as "the rest is unchanged". */
const SAYS_SKIPPED = new RegExp(
  `\\b${SUBJECT}${PART}${FATE}\\b|\\bfor brevity\\b|\\b(code|body|implementation) omitted\\b`,
  'i',
);

const STANDS_ALONE =
  /^(|unchanged|omitted|truncated|snip|etc|and so on|no changes?|same as (before|above)|(existing|previous|original|unchanged|more) code|(the )?rest of( the)? (code|file|function|class))$/i;

export function saysCodeIsSkipped(prose: string): boolean {
  return SAYS_SKIPPED.test(prose);
}

/** Whether the text of a comment stands in for code that is not there. */
function isOmission(comment: string): boolean {
  const text = comment.trim();
  const hasEllipsis = /^[([]?(\.{3}|…)/.test(text);
  const words = text.replace(/[.…()[\]*]/g, '').trim();
  if (saysCodeIsSkipped(words)) return true;
  if (words === '') return hasEllipsis;
  return (
    STANDS_ALONE.test(words) ||
    (hasEllipsis && /\b(rest|remaining|other|more|existing|unchanged|same|omitted)\b/i.test(words))
  );
}

const STRING_OR_COMMENT =
  /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\/\/(.*)|\/\*([^]*?)(?:\*\/|$(?![^]))|<!--(.*?)-->|^[ \t]*(\.{3}|…)[ \t]*$/gm;

/** The comments and lone ellipses in `code` that stand in for something. It need not parse. */
export function findOmissions(code: string): string[] {
  return [...code.matchAll(STRING_OR_COMMENT)].flatMap(([whole, ...groups]) => {
    const comment = groups.find((group) => group !== undefined);
    // A placeholder is short, and a real comment may quote one.
    return comment !== undefined && comment.length < 200 && isOmission(comment) ? whole.trim() : [];
  });
}

/** The number of words and signs outside comments, which renaming and formatting hardly change. */
export function countTokens(code: string): number {
  const bare = code.replace(STRING_OR_COMMENT, (piece) => (/^["']/.test(piece) ? ' text ' : ' '));
  return bare.match(/[\p{L}\p{N}_$]+|[^\s;,(){}]/gu)?.length ?? 0;
}
