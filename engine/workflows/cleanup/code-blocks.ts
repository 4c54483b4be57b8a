// Finds the blocks of code in a chat reply, and the places where a reply may say what each one is.

export interface CodeBlock {
  readonly code: string;
  readonly language: string;
  /** False where the reply ends before the closing fence. */
  readonly isClosed: boolean;
  /** Nearest first: the fence's own words, a comment on the first line, then the lines above. */
  readonly labels: readonly string[];
  /** The words before and after it, up to its neighbours. */
  readonly prose: string;
  /** Nothing marks its end, so it may be prose, or cut short. */
  readonly isBare?: boolean;
}

const OPENING = /^([ \t>]*)(`{3,}|~{3,})([^`]*)$/;
/** A fence that shares its line with the sentence before it, or with the last line of code. */
const CROWDED_FENCE = /(?<=: ?)(?=```\w+$)|(?<=[;})\]])(?=```$)/gm;
/** A line such as `=== src/a.js ===` or `<file path="src/a.js">`. */
const FILE_HEADING =
  /^(?:[#=*`-]|\/\/|[ \t]){0,80}(?:<file +\w+=["']|(?:begin |start )?file:? +)?([\w@./\\-]+\.(?:[cm]?[jt]sx?|css))(?:["']>|[#=*`:\t -]{0,80})$/gim;
const FILE_END = /^(<\/file>|[=-]{3,} *end\b)/im;
/** What comes along when a block is selected on a chat's page. */
const PAGE_FURNITURE =
  /^(?:(?:[jt]sx?|(?:java|type)script|css|copy(?: code)?|edit)?[ \t]*\n){1,8}/i;
/** A first line that holds nothing but a path or a brief's id. */
const NAMING_COMMENT =
  /^\s*(?:\/\/|\/\*|<!--)\s*(?:(?:file(?:name|path)?|path|brief):?\s*)?([\w@./\\-]+\.\w+|b-\w+)\s*(?:\*\/|-->)?\s*$/i;

function isClosing(line: string, fence: string): boolean {
  const text = line.replace(/^[ \t>]*/, '').trimEnd();
  return text.startsWith(fence) && /^(`+|~+)$/.test(text);
}

/** A block in a list or a quotation carries that indent on each line. */
function withoutIndent(line: string, indent: string): string {
  if (line.startsWith(indent)) return line.slice(indent.length);
  return line.trimEnd() === indent.trimEnd() ? '' : line;
}

function findFenced(reply: string): CodeBlock[] {
  const lines = reply.replace(CROWDED_FENCE, '\n').split('\n');
  const blocks: Omit<CodeBlock, 'prose'>[] = [];
  const between: string[][] = [[]];
  for (let index = 0; index < lines.length; index++) {
    const above = between.at(-1) as string[];
    const [, indent = '', fence, info = ''] = OPENING.exec(lines[index] as string) ?? [];
    if (!fence) {
      above.push(lines[index] as string);
      continue;
    }
    const body: string[] = [];
    while (++index < lines.length && !isClosing(lines[index] as string, fence)) {
      body.push(withoutIndent(lines[index] as string, indent));
    }
    const named = NAMING_COMMENT.exec(body[0] ?? '')?.[1];
    blocks.push({
      code: body.slice(named ? 1 : 0).join('\n'),
      language: /^\s*\{?\.?(\w*)/.exec(info)?.[1]?.toLowerCase() ?? '',
      isClosed: index < lines.length,
      labels: [info, named ?? '', ...above.toReversed()].filter((label) => label.trim() !== ''),
    });
    between.push([]);
  }
  return blocks.map((block, index) => {
    return {
      ...block,
      prose: between
        .slice(index, index + 2)
        .flat()
        .join('\n'),
    };
  });
}

/** With no fence, what follows each file's heading. With no heading either, the whole reply. */
function findUnfenced(reply: string): CodeBlock[] {
  const [before = '', ...rest] = reply.split(FILE_HEADING);
  const parts = rest.length > 0 ? rest : ['', before];
  const blocks: CodeBlock[] = [];
  for (let index = 0; index < parts.length; index += 2) {
    const [body = '', end] = (parts[index + 1] as string).split(FILE_END);
    const code = body.replace(PAGE_FURNITURE, '').trimEnd();
    const labels = [parts[index] as string];
    if (code) blocks.push({ code, labels, language: '', isClosed: true, prose: '', isBare: !end });
  }
  return blocks;
}

export function findCodeBlocks(whole: string): CodeBlock[] {
  const reply = whole.replace(/\r\n?/g, '\n');
  const fenced = findFenced(reply);
  if (fenced.length === 0) return findUnfenced(reply);
  // Some models wrap the whole answer in one more fence.
  return fenced.flatMap((block) =>
    /^(md|markdown)$/.test(block.language) ? findFenced(block.code) : block,
  );
}
