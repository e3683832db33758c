import { isFunction, isText, listOf, type Rule, type Rules } from './rules.js';

/** The app's embedding model. LangChain's `Embeddings` have this shape. */
export interface Embedder {
  /** Gives a vector for each text, in the same order and all of one length. */
  embedDocuments(texts: string[]): PromiseLike<readonly ArrayLike<number>[]> | readonly ArrayLike<number>[];
  /** Gives the vector of what someone typed. */
  embedQuery(text: string): PromiseLike<ArrayLike<number>> | ArrayLike<number>;
}

/**
 * The plugin's `meaning` option, with which `searchBox` also heeds what a text means.
 * @example { embedder, name: 'all-MiniLM-L6-v2', from: ['title', 'body'] }
 */
export interface MeaningOptions<Name extends string = string> {
  /** Turns texts into vectors. The package ships no model. */
  readonly embedder: Embedder;
  /** The model's name. Vectors made under another name are ignored, and made again. */
  readonly name: string;
  /**
   * The searched names whose text is embedded, in this order.
   * Default: the text fields that a plain word searches, except those with `select: false`.
   */
  readonly from?: readonly Name[];
  /** Its share of the score, from 0 to 1. Default 0.5. */
  readonly weight?: number;
  /** The least cosine similarity at which a document is a hit without the typed words. Default 0.5. */
  readonly minSimilarity?: number;
}

export const isShare = (value: unknown): value is number => typeof value === 'number' && value >= 0 && value <= 1;

const SHARE: Rule = ['a number from 0 to 1', isShare];

function isEmbedder(value: unknown): boolean {
  const { embedDocuments, embedQuery } = (value ?? {}) as Partial<Embedder>;
  return isFunction(embedDocuments) && isFunction(embedQuery);
}

export const MEANING_RULES: Rules<MeaningOptions> = {
  embedder: ['an object with the methods embedDocuments(texts) and embedQuery(text)', isEmbedder],
  name: ["the model's name, such as 'all-MiniLM-L6-v2'", isText],
  from: ['an array of one or more searched names', (value) => listOf(isText)(value) && (value as []).length > 0],
  weight: SHARE,
  minSimilarity: SHARE,
};
