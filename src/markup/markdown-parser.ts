import type { MarkdownIt, MarkdownItOptions, StateBlock } from 'markdown-it';

type BlockRule = (state: StateBlock, startLine: number, endLine: number, silent: boolean) => boolean;

/** The parser drops the rest of a text at a depth of 100. A list takes two levels. */
const MOST_LEVELS = 90;
const CELL_BORDER = /(?<!\\)\|/;

let parser: MarkdownIt | undefined;

/** CommonMark with tables and strikethrough. Its HTML is only for `htmlToText`: it is not safe to show. */
export function markdownParser(): MarkdownIt {
  parser ??= createParser();
  return parser;
}

function createParser(): MarkdownIt {
  // Loaded on first use, by a literal name that bundlers can follow.
  const Parser: new (options: MarkdownItOptions | 'zero') => MarkdownIt = require('markdown-it');
  const created = new Parser({ html: true });
  // A target that it refuses, such as a `data:` URL, would be left in the text.
  created.validateLink = () => true;
  created.normalizeLink = () => '';
  // Written out, one long title that is referred to many times would take quadratic space.
  created.renderer.rules.link_open = () => '';
  created.renderer.rules.image = () => ' ';
  const [table] = new Parser('zero').enable('table').block.ruler.getRules('');
  created.block.ruler.at('table', withoutPadding(table as BlockRule), { alt: ['paragraph', 'reference'] });
  created.block.ruler.before('table', 'too_deep', lineThatIsTooDeep);
  return created;
}

/** The parser's own rule pads each row to the width of the head, which makes 65,000 cells of 1.5 KB. */
function withoutPadding(table: BlockRule): BlockRule {
  return (state, startLine, endLine, silent) => {
    const isTable = table(state, startLine, endLine, true);
    if (!isTable || silent) return isTable;
    let end = startLine + 2;
    while (end < endLine && isRow(state, end, endLine)) end++;
    state.push('table_open', 'table', 1).map = [startLine, end];
    for (let line = startLine; line < end; line++) {
      const cells = line === startLine + 1 ? [] : lineAt(state, line).split(CELL_BORDER);
      for (const cell of cells) pushText(state, cell.replaceAll('\\|', '|'));
    }
    state.push('table_close', 'table', -1);
    state.line = end;
    return true;
  };
}

function isRow(state: StateBlock, line: number, endLine: number): boolean {
  const indent = (state.sCount[line] ?? 0) - state.blkIndent;
  if (state.isEmpty(line) || indent < 0 || indent >= 4) return false;
  return !state.md.block.ruler.getRules('blockquote').some((startsBlock) => startsBlock(state, line, endLine, true));
}

/** Past the limit a line is a paragraph, whatever markers it starts with. */
function lineThatIsTooDeep(state: StateBlock, line: number): boolean {
  if (state.level < MOST_LEVELS) return false;
  pushText(state, lineAt(state, line));
  state.line = line + 1;
  return true;
}

function lineAt(state: StateBlock, line: number): string {
  return state.getLines(line, line + 1, state.blkIndent, false);
}

function pushText(state: StateBlock, text: string): void {
  if (text.trim() === '') return;
  const token = state.push('inline', '', 0);
  token.content = ` ${text.trim()} `;
  token.children = [];
}
