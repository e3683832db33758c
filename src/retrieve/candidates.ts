import type { mongo } from 'mongoose';
import type { Request } from '../execute/choose-path.js';
import type { Field } from '../fields/field.js';
import { aggregate } from '../mongo/commands.js';
import type { ReadOptions } from '../mongo/options.js';
import { fieldLength } from '../plan/lengths.js';
import type { ShortField } from '../rank/evidence.js';
import { fieldsOf, type Term } from '../rank/terms.js';
import { accentFactors } from './accents.js';
import { boostFactor } from './boosts.js';
import { type Expression, recordPart } from './expression.js';
import { orderOfTies, sortingStages } from './server-order.js';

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
}

/** A field with more bytes than this is long: some 300 words. */
const MOST_BYTES = 2000;

/** Reads documents as candidates for one search. */
export class CandidateReader {
  private readonly fields: readonly Field[];
  private readonly accented: readonly string[];
  private readonly stages: readonly mongo.Document[];

  constructor(
    private readonly request: Request,
    terms: readonly Term[],
  ) {
    this.fields = fieldsOf(terms);
    const typed = request.plans.flatMap((plan) => plan.typed);
    const accents = accentFactors(typed, this.fields);
    this.accented = [...accents.keys()];
    const order = orderOfTies(request);
    const values = [
      // Only nearness reads the punctuation, and that takes two words.
      this.fields.map((field) => shortOrLength(field, typed.length > 1 || terms.length > 1)),
      [...accents.values()],
      order.ties.map((path) => `$${path}`),
      boostFactor(request.boosts) ?? 1,
    ];
    this.stages = [...sortingStages(order), { $project: { values } }];
  }

  /**
   * The `limit` documents that `choice`, the start of a pipeline, gives first. They come in the order of ties, so that
   * a stable sort by standing completes their order, and no BSON value has to be compared in Node.
   */
  async read(choice: readonly mongo.Document[], limit: number, more?: ReadOptions): Promise<Candidate[]> {
    const { store, options } = this.request;
    const pipeline = [...choice, { $limit: limit }, ...this.stages];
    const rows = await (await aggregate(store.model, pipeline, { ...options, ...more, limit })).toArray();
    return rows.map((row) => this.candidateIn(row));
  }

  private candidateIn({ _id: id, values: [records, accents, ties, boost] }: mongo.Document): Candidate {
    const short = new Map<Field, ShortField>();
    const long = new Map<Field, number>();
    for (const [at, field] of this.fields.entries()) {
      const record = records[at];
      const [w, j, s, text] = Array.isArray(record) ? record : [];
      if (typeof w === 'string') short.set(field, { w, j: j ?? undefined, s: s ?? undefined, text });
      else if (!Array.isArray(record)) long.set(field, Number(record));
    }
    const factors = new Map(this.accented.map((word, at) => [word, Number(accents[at])]));
    return { id, short, long, accents: factors, boost: Number(boost), ties };
  }
}

function shortOrLength(field: Field, withText: boolean): Expression {
  const text = field.selector && !field.markup ? `$arrangeable_values.${field.slot}` : recordPart(field, 'v');
  const parts = [recordPart(field, 'w'), recordPart(field, 'j'), recordPart(field, 's')];
  const size = withText ? { $bsonSize: { text } } : { $binarySize: recordPart(field, 'w') };
  return { $cond: [{ $gt: [size, MOST_BYTES] }, fieldLength(field), withText ? [...parts, text] : parts] };
}
