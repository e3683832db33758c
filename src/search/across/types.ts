import type { Require_id } from 'mongoose';
import type { BoxOptions, SearchBoxPage } from '../box.js';
import type { SearchHit, SearchPageWithRanges } from '../page.js';

/** Any Mongoose model. It names only what every version's models have in common. */
interface SomeModel {
  /** What its hits have as `model`. */
  readonly modelName: string;
  /** What gives the type of its documents. */
  hydrate(...args: never): unknown;
}

export type OwnOption =
  'filter' | 'allow' | 'deny' | 'boost' | 'tieBreak' | 'distinct' | 'pin' | 'highlight' | 'select' | 'populate';

/** A model of `searchAcross` with options of its own. `filter`, `allow` and `deny` narrow the call's; the rest replace. */
export interface AcrossSource<Model = SomeModel> extends Pick<BoxOptions, OwnOption> {
  /** A model with the plugin. */
  readonly model: Model;
  /** Multiplies the scores of its hits. Default 1. */
  readonly weight?: number;
}

export type Sources = readonly (SomeModel | AcrossSource)[];

/** The options of `searchAcross`: those of `searchBox` but `order`. `page × perPage` can be at most 10,000. */
export type AcrossOptions = Omit<BoxOptions, 'order'>;

/** One document of `searchAcross`. */
export interface AcrossHit<Doc> extends SearchHit<Doc> {
  /** The name of the model that it was found through. */
  readonly model: string;
  /** Comparable with those of the other models in the same search. */
  readonly score: number;
}

/** What `searchAcross` gives. Its total, facets and statistics are over all the models. */
export interface AcrossPage<Doc>
  extends Omit<SearchBoxPage<Doc>, 'hits'>,
    Partial<Pick<SearchPageWithRanges<Doc>, 'stats' | 'ranges'>> {
  /** This page's documents, best first. */
  readonly hits: AcrossHit<Doc>[];
}

type ModelOf<Source> = Source extends SomeModel ? Source : Source extends AcrossSource<infer Model> ? Model : never;

export type HydratedIn<Source> =
  ModelOf<Source> extends infer Model
    ? Model extends { hydrate(...args: never): infer Hydrated }
      ? Hydrated
      : never
    : never;

export type LeanIn<Source> =
  ModelOf<Source> extends infer Model
    ? Model extends { castObject(...args: never): infer Raw }
      ? Require_id<Raw>
      : never
    : never;
