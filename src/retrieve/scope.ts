import { countEach } from '../execute/corpus.js';
import { castClauses } from '../execute/filters.js';
import { profileOf } from '../execute/profile.js';
import type { Statistics } from '../execute/statistics.js';
import { countMatches } from '../mongo/commands.js';
import { dictionaryOf, type KeyIndex } from '../mongo/key-index.js';
import { type ReadOptions, sharedOptions } from '../mongo/options.js';
import { type Filter, withClauses } from '../mongo/rows.js';
import { rangesOf } from '../plan/access-paths.js';
import { anyWordPlan, type Plan, planOf } from '../plan/plan.js';
import type { Search } from '../resolve/compile.js';
import { all, type Condition, NOTHING, positiveTests } from '../resolve/condition.js';
import type { AnyModel } from '../schema/models.js';
import { FEW } from './candidates.js';
import { Matches } from './matches.js';
import { type RankedRequest, statisticsFor } from './rarity.js';
import type { Purpose } from './tally.js';
import { candidatesMeet, windowOf } from './window.js';

/** The documents of one model that a call may see: those within the filter that the app's hooks ended up with. */
export class Scope {
  readonly statistics: Statistics;

  constructor(
    readonly model: AnyModel,
    /** It has no plan yet. */
    readonly request: RankedRequest,
    readonly purpose: Purpose = { countUpTo: 0, isRanked: false, showsBest: false },
  ) {
    this.statistics = statisticsFor(request);
  }

  get options(): ReadOptions {
    return this.request.options;
  }

  /** The words that these documents have. */
  get dictionary(): KeyIndex {
    return dictionaryOf(this.model, this.request.filter, this.options);
  }

  async find(search: Search): Promise<Matches> {
    const plan = await this.plan(search);
    const request = { ...this.request, plans: [plan], filter: this.filterFor(plan) };
    const { statistics, purpose } = this;
    return Matches.find(request, { purpose, statistics, scope: this.request.filter });
  }

  /** Starts to rank matches that will most likely stand, while the reading asks its last questions. */
  rankAhead(matches: Matches): void {
    // A session takes one command at a time. Whoever needs the window gets its error.
    if (this.purpose.isRanked && !this.options.session) windowOf(matches).catch(() => {});
  }

  /** How many documents meet a condition, up to `limit`. */
  async count(condition: Condition, limit: number): Promise<number> {
    return condition === NOTHING ? 0 : ((await this.countEach([condition], limit))[0] ?? 0);
  }

  async countEach(conditions: readonly Condition[], limit: number): Promise<number[]> {
    const filters = new Map<Condition, Filter>();
    for (const condition of conditions) {
      const plan = await this.plan({ condition, typed: [] });
      if (plan.accessPaths.some(({ starts }) => this.statistics.areEmpty(starts))) continue;
      // Asking which word is rarest would cost more than these short counts. Unless one is known to be rare, the longest leads.
      const rare = plan.accessPaths.filter(({ starts }) => Number(this.statistics.known(starts)) <= FEW);
      filters.set(condition, this.filterFor({ ...plan, accessPaths: [...rare, ...plan.accessPaths].slice(0, 1) }));
    }
    const counts = await countEach(this.model, [...filters.values()], limit, sharedOptions(this.options));
    const asked = [...filters.keys()];
    return conditions.map((condition) => counts[asked.indexOf(condition)] ?? 0);
  }

  /** About how many documents meet a condition, if they have been counted lately. */
  counted(condition: Condition): number | undefined {
    return this.statistics.known(rangesOf(condition));
  }

  /** Tells about how many documents meet a condition, which may spare counting them. */
  expect(condition: Condition, documents: number): void {
    this.statistics.guess(rangesOf(condition), documents);
  }

  /** The filter for the documents that meet a condition. */
  async filterMeeting(condition: Condition): Promise<Filter> {
    return this.filterFor(await this.plan({ condition, typed: [] }));
  }

  /** Whether one of some matches meets a condition. Where they are ranked anyway, their candidates usually tell. */
  async anyMatch(matches: Matches, condition: Condition): Promise<boolean> {
    if (matches.areNone || condition === NOTHING) return false;
    const told = this.purpose.isRanked ? await candidatesMeet(matches, condition) : undefined;
    if (told !== undefined) return told;
    const conditions = matches.request.plans.map((plan) => plan.condition);
    if (!matches.areFew || !matches.tally.ids) return (await this.count(all([condition, ...conditions]), 1)) > 0;
    const plan = { ...planOf({ condition, typed: [] }, profileOf(this.model)), accessPaths: [] };
    const filter = withClauses(matches.filter, castClauses(this.model, plan));
    return (await countMatches(this.model, filter, { ...sharedOptions(this.options), limit: 1 })) > 0;
  }

  private async plan(search: Search): Promise<Plan> {
    const seeksStarts = positiveTests(search.condition).some(
      ({ field, test }) => field.match === 'fragment' && test.kind === 'word' && test.match === 'prefix',
    );
    const isCurrent = seeksStarts && (await this.statistics.corpus()).isCurrent;
    return (search.optional ? anyWordPlan : planOf)(search, { ...profileOf(this.model), isCurrent });
  }

  private filterFor(plan: Plan): Filter {
    return withClauses(this.request.filter, castClauses(this.model, plan));
  }
}
