import { type SearchBoxPage, SearchQueryError } from 'mongoose-search-magic';
import type { FilmModels } from '../fixtures/films/models.mjs';

/**
 * What is wrong with a query's syntax, such as `There is no field "imbd". Did you mean "imdb"?`. The box forgives it, and
 * it may be no mistake, as in `Mission: Impossible`, so it is told only where the text found nothing as it stands.
 */
export function findMistake(
  Film: FilmModels['Film'],
  query: string | null,
  { total, relaxed }: Pick<SearchBoxPage<unknown>, 'total' | 'relaxed'>,
): string | undefined {
  if (total > 0 && relaxed.length === 0) return undefined;
  try {
    Film.searchFilter(query, { strictSyntax: true });
    return undefined;
  } catch (error) {
    if (error instanceof SearchQueryError) return error.message;
    throw error;
  }
}
