import type { TypedText } from '../../reading/typed-text.js';
import type { Scope } from '../../retrieve/scope.js';
import type { Outcome, Pager } from '../page/pager.js';
import { type PageRead, readPage } from '../page/results.js';
import { PAGE_LIMITS, type PageShape } from '../page-options.js';
import type { Part } from './parts.js';

/** A model's `find`, stopped between its `pre` hooks and its answer. */
export class HeldFind {
  /** What its hooks ended up with. It stays unset if one of them answered in the database's place. */
  held: { readonly scope: Scope; readonly pager: Pager } | undefined;
  /** All the hits up to the end of the page, and enough facet values for their sums to be right. */
  private readonly shape: PageShape;
  private page: Promise<PageRead<Outcome>> | undefined;
  private release: (outcome: Outcome) => void = () => {};
  fail: (error: unknown) => void = () => {};
  private readonly outcome = new Promise<Outcome>((resolve, reject) => {
    this.release = resolve;
    this.fail = reject;
  });

  constructor(
    readonly part: Part,
    readonly text: TypedText,
    depth: number,
  ) {
    const facets = part.shape.facets.map((facet) => ({ ...facet, size: PAGE_LIMITS.facetSize }));
    this.shape = { ...part.shape, page: 1, perPage: depth, facets };
    // It can be failed before anything waits for it.
    this.outcome.catch(() => {});
  }

  get scope(): Scope {
    return this.held?.scope as Scope;
  }

  get pager(): Pager {
    return this.held?.pager as Pager;
  }

  start(): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.page = readPage(this.part.model, this.shape, this.part.options, (scope, pager) => {
        this.held = { scope, pager };
        resolve(scope);
        return this.outcome;
      });
      this.page.then(resolve, reject);
    });
  }

  answer(outcome: Outcome): Promise<PageRead<Outcome>> {
    this.release(outcome);
    return this.page as Promise<PageRead<Outcome>>;
  }
}
