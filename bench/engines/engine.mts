import type { Entry } from '../corpora/corpus.mjs';

export interface Query {
  readonly text: string;
  /** Also count the corpus's facet. */
  readonly withFacet?: boolean;
  /** Order equally good hits by the corpus's tie-break. */
  readonly withTieBreak?: boolean;
  readonly tenant?: number;
}

export interface Answer {
  readonly hits: readonly Entry[];
  readonly didYouMean?: string | null;
}

/** Something that holds a corpus, and answers with a page of 20 highlighted hits and their total. */
export interface Engine {
  /** The head of its column. */
  readonly name: string;
  search(query: Query): Promise<Answer>;
}

export const PAGE = 20;

/** An engine whose answers are not judged. */
export function timedOnly(name: string, call: (text: string) => PromiseLike<unknown>): Engine {
  return {
    name,
    async search({ text }) {
      await call(text);
      return { hits: [] };
    },
  };
}
