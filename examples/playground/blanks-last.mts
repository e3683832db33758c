import type { BoxOptions, RefineValue, SearchBoxPage } from 'mongoose-search-magic';

/** For each column that some films lack, a bound that all its values reach. A gross of 0 means unknown. */
const LEAST = new Map<unknown, RefineValue>([
  ['title', '!'],
  ['director_name', '!'],
  ['genre', '!'],
  ['gross', 1],
  ['imdb', 0],
]);

/**
 * MongoDB sorts missing values first, so an ascending column would open on pages of blanks. This moves them to the end:
 * with 25 blanks, the first page of ten is the 26th to the 35th of the sorted films.
 */
export async function withBlanksLast<Page extends SearchBoxPage<unknown>>(
  options: BoxOptions & { readonly perPage: number },
  search: (options: BoxOptions) => Promise<Page>,
): Promise<Page> {
  const found = await search(options);
  const { order, perPage, refine } = options;
  const isTicked = [refine?.[order ?? ''] ?? []].flat().length > 0;
  if (!order || !LEAST.has(order) || isTicked) return found;

  const filled = await search({
    refine: { ...refine, [order]: { gte: LEAST.get(order) } },
    perPage: 0,
    countUpTo: Infinity,
  });
  const blanks = found.total - filled.total;
  if (blanks === 0) return found;

  const first = (found.page - 1) * perPage + blanks;
  const pages = new Map<number, Page>();
  const hits = [];
  for (const at of found.hits.keys()) {
    const place = (first + at) % found.total;
    const page = Math.floor(place / perPage) + 1;
    if (!pages.has(page)) pages.set(page, await search({ refine, order, perPage, page }));
    hits.push(pages.get(page)?.hits[place % perPage] ?? []);
  }
  return { ...found, hits: hits.flat() };
}
