import type { SearchableModel, SearchValues } from '../../index.js';

/* Types only: the models, and the library that serves them, come from the app's own copy of this package. */

export type SearchModel = SearchableModel<SearchValues>;
export type Library = typeof import('../../index.js');
