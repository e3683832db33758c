import type { mongo } from 'mongoose';
import type { Request } from '../execute/choose-path.js';
import { EXTRAS, isPlain, projecting } from '../execute/fetch.js';
import type { Field } from '../fields/field.js';
import { aggregate } from '../mongo/commands.js';
import type { ReadOptions } from '../mongo/options.js';
import type { Filter, Row } from '../mongo/rows.js';
import { evaluate, type Verdict } from '../plan/evaluate.js';
import { fieldLength } from '../plan/lengths.js';
import type { ShortField } from '../rank/evidence.js';
import { fieldsOf, type Term, termsOf } from '../rank/terms.js';
import type { Condition } from '../resolve/condition.js';
import { accentFactors } from './accents.js';
import { boostFactor } from './boosts.js';
import { type Expression, recordPart } from './expression.js';
import { orderOfTies, type ServerOrder, sortingStages } from './server-order.js';

/** A match with what ranking reads of it. */
export interface Candidate {
  readonly id: unknown;
  readonly short: ReadonlyMap<Field, ShortField>;
  /** The fields whose text was left on the server, with their lengths in words. */
  readonly long: ReadonlyMap<Field, number>;
  readonly accents: ReadonlyMap<string, number>;
  readonly boost: number;
  /** The value of each tie-break. */
  readonly ties: readonly unknown[];
  /** What a page shows of it, where that came along: the document as selected, and its `arrangeable_values`. */
  readonly shown?: { readonly row: Row; readonly values: Readonly<Record<string, unknown>> } | undefined;
}

type Parts = [records: unknown[], accents: unknown[], ties: unknown[], boost: unknown];

/** Up to this many matches are all ranked in Node, which is quicker than letting the server choose among them. */
export const FEW = 150;
/** Of more, so many are. */
export const WINDOW = 60;
/** Up to this many are quicker to read with what a page shows than to fetch a page of them afterwards. */
const MOST_SHOWN = 50;
/** A field with more bytes than this is long: some 300 words. */
const MOST_BYTES = 2000;
/** A document of up to this size is small. Its search values count, and are most of it. */
const SMALL_DOCUMENT = 20_000;

/** Reads documents as candidates for one search. */
export class CandidateReader {
  readonly terms: readonly Term[];
  private readonly fields: readonly Field[];
  private readonly accented: readonly string[];
  private readonly order: ServerOrder;
  /** An expression for all that a candidate is made of. */
  private readonly parts: Expression;

  /** `showsBest`: a page will show the best candidates, and needs nothing but their documents for that. */
  constructor(
    readonly request: Request,
    private readonly showsBest: boolean,
  ) {
    this.terms = termsOf(request.plans);
    this.fields = fieldsOf(this.terms);
    const typed = request.plans.flatMap((plan) => plan.typed);
    const accents = accentFactors(typed, this.fields);
    this.accented = [...accents.keys()];
    this.order = orderOfTies(request);
    this.parts = [
      // Only nearness reads the punctuation, and that takes two words.
      this.fields.map((field) => shortOrLength(field, typed.length > 1 || this.terms.length > 1)),
      [...accents.values()],
      this.order.ties.map((path) => `$${path}`),
      boostFactor(request.boosts) ?? 1,
    ];
  }

  /**
   * The `limit` documents that `choice`, the start of a pipeline, gives first. They come in the order of ties, so that
   * a stable sort by standing completes their order, and no BSON value has to be compared in Node.
   */
  read(choice: readonly mongo.Document[], limit: number, hint?: ReadOptions['hint']): Promise<Candidate[]> {
    return this.send(choice, limit, [{ $project: { parts: this.parts } }], hint);
  }

  /** All that a filter finds, unless they are more than a few. Where a page will show most of them, its part comes along. */
  readFew(filter: Filter, expected: number): Promise<Candidate[]> {
    const { store, plans, options } = this.request;
    const { projection = {} } = options;
    // A hit that may lack words is shown with its records, and automatic encryption refuses `$$ROOT`.
    const isFit = plans.every(({ optional }) => !optional) && !store.model.db.getClient()?.options.autoEncryption;
    const areShown = this.showsBest && expected <= MOST_SHOWN && isFit && isPlain(projection);
    const choice = [{ $match: filter }];
    return areShown ? this.send(choice, FEW + 1, this.withRows(projection)) : this.read(choice, FEW + 1);
  }

  /** Whether a candidate meets a condition, as far as the words that were read of it tell. */
  verdict(condition: Condition, { short, long }: Candidate): Verdict {
    return evaluate(condition, ({ field, test, byType }) => {
      const isOnWords = test.kind === 'word' || test.kind === 'stem' || (test.kind === 'phrase' && !test.written);
      return isOnWords && !byType && this.fields.includes(field) && !long.has(field) ? short.get(field) : 'unknown';
    });
  }

  private async send(
    choice: readonly mongo.Document[],
    limit: number,
    output: readonly mongo.Document[],
    hint = this.request.options.hint,
  ): Promise<Candidate[]> {
    const { store, options } = this.request;
    const pipeline = [...choice, { $limit: limit }, ...sortingStages(this.order), ...output];
    const rows = await (await aggregate(store.model, pipeline, { ...options, hint, limit })).toArray();
    return rows.map((found) => {
      if (!found[EXTRAS]) return this.candidateIn(found._id, found.parts, undefined);
      const { [EXTRAS]: extras, ...row } = found;
      const shown = extras.values ? { row: row as Row, values: extras.values } : undefined;
      return this.candidateIn(extras.id, extras.parts, shown);
    });
  }

  /** Each small document as the projection shapes it, with its parts. Of a large one, only those. */
  private withRows(projection: mongo.Document): mongo.Document[] {
    const values = { $cond: [{ $gt: [{ $bsonSize: '$$ROOT' }, SMALL_DOCUMENT] }, null, '$arrangeable_values'] };
    const computed = Object.keys(this.order.computed);
    return [
      { $set: { [EXTRAS]: { id: '$_id', parts: this.parts, values } } },
      { $replaceWith: { $cond: [`$${EXTRAS}.values`, '$$ROOT', { [EXTRAS]: `$${EXTRAS}` }] } },
      ...(computed.length > 0 ? [{ $unset: computed }] : []),
      ...projecting(projection),
    ];
  }

  private candidateIn(id: unknown, parts: Parts, shown: Candidate['shown']): Candidate {
    const [records, accents, ties, boost] = parts;
    const short = new Map<Field, ShortField>();
    const long = new Map<Field, number>();
    for (let at = 0; at < this.fields.length; at++) {
      const [field, record] = [this.fields[at] as Field, records[at]];
      if (!Array.isArray(record)) long.set(field, Number(record));
      else if (typeof record[0] === 'string')
        short.set(field, { w: record[0], j: record[1] ?? undefined, s: record[2] ?? undefined, text: record[3] });
    }
    const factors = new Map(this.accented.map((word, at) => [word, Number(accents[at])]));
    return { id, short, long, accents: factors, boost: Number(boost), ties, shown };
  }
}

function shortOrLength(field: Field, withText: boolean): Expression {
  const text = field.selector && !field.markup ? `$arrangeable_values.${field.slot}` : recordPart(field, 'v');
  const parts = [recordPart(field, 'w'), recordPart(field, 'j'), recordPart(field, 's')];
  const size = withText ? { $bsonSize: { text } } : { $binarySize: recordPart(field, 'w') };
  return { $cond: [{ $gt: [size, MOST_BYTES] }, fieldLength(field), withText ? [...parts, text] : parts] };
}
