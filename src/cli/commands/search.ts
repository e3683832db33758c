import { styleText } from 'node:util';
import type { RelaxStep, SearchBoxPage, SearchExplanation, SearchPage } from '../../index.js';
import type { SearchModel } from '../app/api.js';
import { type CommonOptions, withApp } from '../app/open.js';
import { EXIT, type ExitCode, UsageError } from '../errors.js';
import { unlessAborted } from '../interrupt.js';
import { toJson } from '../output/json.js';
import { printJson, printLines } from '../output/print.js';
import { formatTable } from '../output/table.js';
import { countOf, formatNumber, printable } from '../output/text.js';

export interface SearchOptions extends CommonOptions {
  limit: number;
  page: number;
  order?: string;
  columns?: string[];
  strict?: boolean;
  relax?: boolean;
  explain?: boolean;
}

type AnyPage = SearchPage<unknown> & Partial<Pick<SearchBoxPage<unknown>, 'relaxed' | 'didYouMean'>>;

/** A person at a terminal can wait for the exact total, and has Ctrl-C. */
const UNBOUNDED = { countUpTo: Infinity, maxTimeMS: 0 };

const STEP_PHRASES: Readonly<Record<RelaxStep, string>> = {
  literal: 'reading signs as text',
  spelling: 'allowing for typos',
  words: 'leaving out words',
};

export function search(name: string, query: string, options: SearchOptions): Promise<ExitCode> {
  return withApp(options, [name], async ({ models: [model, namesake], signal }) => {
    if (!model || namesake) throw new UsageError(`${name} is defined on several databases. Load only one of them.`);
    await unlessAborted(options.explain ? explain(model, query, options) : listHits(model, query, options), signal);
    return EXIT.success;
  });
}

async function listHits(model: SearchModel, query: string, options: SearchOptions): Promise<void> {
  const columns = chooseColumns(model, options.columns);
  const { limit: perPage, page, order, strict: strictSyntax } = options;
  // A search box ignores a misspelt order, but here it would pass for a sorted table.
  model.arrange(order, { strictSyntax: true });
  const select = options.json ? undefined : 'arrangeable_values';
  const pageOptions = { perPage, page, order, strictSyntax, select, lean: true } as const;
  // Scripts, which ask for JSON or strict syntax, count on every word being required. The app may also be on 0.1.
  const isRelaxed = (options.relax ?? !(options.json || options.strict)) && typeof model.searchBox === 'function';
  const result = await (isRelaxed
    ? model.searchBox(query, { ...pageOptions, ...UNBOUNDED })
    : model.searchPage(query, pageOptions));
  if (options.json) return printJson(result);

  const rows = result.hits.map(({ doc }) => [
    doc._id,
    ...columns.map((selector) => doc.arrangeable_values?.[selector.replaceAll('.', '_')]),
  ]);
  const maxWidth = options.columns ? undefined : process.stdout.columns || undefined;
  const table = rows.length > 0 ? formatTable(['_id', ...columns], rows, maxWidth) : [];
  printLines(table);
  printReading(result);
  printLines([summarize(result)]);
}

function chooseColumns(model: SearchModel, wanted: string[] | undefined): string[] {
  const selectors = Object.keys(model.searchables());
  const unknown = wanted?.find((name) => !selectors.includes(name));
  if (unknown === undefined) return wanted ?? selectors;
  throw new UsageError(`${model.modelName} has no selector ${unknown}. It has: ${selectors.join(', ')}.`);
}

/** Says how the text was read, where that is not as it was typed. */
function printReading({ didYouMean, relaxed, hits }: AnyPage): void {
  if (didYouMean) printLines([`Showing results for “${didYouMean}”`]);
  const missing = relaxed?.includes('words') ? (hits[0]?.missing ?? []) : [];
  if (missing.length === 0) return;
  const isStyled = process.stdout.isTTY && process.stdout.hasColors();
  const struckOut = missing.map(printable).map((word) => (isStyled ? styleText('strikethrough', word) : `~~${word}~~`));
  // `printLines` would defuse the codes that strike a word out.
  process.stdout.write(`Nothing has all your words. Missing: ${struckOut.join(' ')}\n`);
}

function summarize({ total, page, pages, usedTypos, relaxed }: AnyPage): string {
  const steps = relaxed ?? (usedTypos && total > 0 ? ['spelling'] : []);
  const how = steps.map((step) => ` ${STEP_PHRASES[step]}`).join(' and');
  const position = total > 0 && (pages > 1 || page > 1) ? `, page ${formatNumber(page)} of ${formatNumber(pages)}` : '';
  return `${countOf(total, 'hit')}${how}${position}`;
}

async function explain(model: SearchModel, query: string, options: SearchOptions): Promise<void> {
  const explanation = await model.explainSearch(query, { strictSyntax: options.strict });
  if (options.json) printJson(explanation);
  else printLines(describe(explanation));
}

function describe(explanation: SearchExplanation): string[] {
  const { reading, filter, indexes, keysExamined, documentsExamined, matches, milliseconds } = explanation;
  return [
    `Read as   ${reading}`,
    `Filter    ${toJson(filter)}`,
    `Indexes   ${indexes.join(', ') || 'none'}`,
    `Examined  ${countOf(keysExamined, 'key')}, ${countOf(documentsExamined, 'document')}`,
    `Matched   ${countOf(matches, 'document')} in ${formatNumber(milliseconds)} ms`,
  ];
}
