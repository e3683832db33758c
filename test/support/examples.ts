import ts from 'typescript';

/** The code of a page's fences with this info string. Every other line is blank, so errors name the page's own lines. */
export function codeOf(page: string, info: string): string {
  let open: string | undefined;
  const lines = page.split('\n').map((line) => {
    const fence = /^\s*```(.*)$/.exec(line);
    if (!fence) return open === info ? line : '';
    open = open === undefined ? fence[1]?.trim() : undefined;
    return '';
  });
  return lines.join('\n');
}

/** `// => literal`, on the statement's last line or the next, and the indented comment lines that carry it on. */
const EXPECTATION = /^([ \t]*\n?[ \t]*)\/\/ =>(.*(?:\n[ \t]*\/\/(?: {2,}| ?(?=[\]}])).*)*)/;

/** Turns each `expression; // => literal` into an assertion, on the same lines. */
export function withAssertions(code: string): string {
  const source = ts.createSourceFile('page.mjs', code, ts.ScriptTarget.Latest, true);
  let result = '';
  let done = 0;

  function visit(node: ts.Node): void {
    const expectation = ts.isExpressionStatement(node) && EXPECTATION.exec(code.slice(node.end));
    if (!expectation) return void ts.forEachChild(node, visit);
    const [whole, gap, literal = ''] = expectation;
    const expected = literal.replaceAll(/^[ \t]*\/\//gm, '');
    result += `${code.slice(done, node.getStart())}assertShown((${node.expression.getText()}),${gap}(${expected}));`;
    done = node.end + whole.length;
  }

  visit(source);
  result += code.slice(done);
  const unchecked = result.split('\n').findIndex((line) => line.includes('// =>'));
  if (unchecked >= 0) throw new Error(`The "// =>" on line ${unchecked + 1} follows no expression statement.`);
  return result;
}

/** A module that runs `page.mjs`, connecting first unless the page does, and then lets the process end. */
export function runnerFor(code: string): string {
  return `
    import { deepStrictEqual } from 'node:assert';
    import mongoose from 'mongoose';
    // A Mongoose array is a proxy, which would differ from the plain array that a page shows.
    const plain = (value) => (Array.isArray(value) ? Array.from(value, plain) : value);
    globalThis.assertShown = (actual, expected) => deepStrictEqual(plain(actual), expected);
    ${code.includes('mongoose.connect(') ? '' : 'await mongoose.connect(process.env.MONGODB_URI);'}
    await import('./page.mjs');
    if (mongoose.connection.readyState === 1) await Promise.all(Object.values(mongoose.models).map((model) => model.init()));
    await mongoose.disconnect();
  `;
}
