import { EmbedderError, embedTexts } from '../../meaning/embedder.js';
import { type Meaning, type Passage, passageFor } from '../../meaning/meaning.js';
import { fromBytes, toBytes } from '../../meaning/vectors.js';
import { readRows } from '../../mongo/commands.js';
import { byIds, type Row } from '../../mongo/rows.js';
import { noteWrite } from '../../mongo/write-count.js';
import type { Store } from '../../schema/store.js';
import { EMBEDDED_UNDER, EMBEDDING, REVISION, TEXT_DIGEST, VECTOR } from '../../values/format.js';
import { collect } from '../collect.js';
import type { Job } from '../job.js';
import { binaryOrder, rowOptions } from '../projections.js';
import { type RowUpdate, updateRows } from '../update-rows.js';
import { knownVectors, unembedded } from './embedding.js';
import { unlessStopped } from './waiting.js';

/** How long one call of `embedDocuments` may take. */
const TIME_LIMIT_MS = 30_000;

/** A text that every embedder takes. */
const PROBE = 'test';

/** One text, and the documents of the batch that have it. */
interface Group extends Passage {
  readonly rows: Row[];
}

/** One attempt to give a few documents their vectors. It throws an `EmbedderError` if the embedder fails it. */
export class Batch {
  /** Whether the embedder has given vectors. */
  wasAnswered = false;
  private size: number | undefined;

  constructor(
    private readonly store: Store,
    private readonly meaning: Meaning,
    private readonly job: Job,
  ) {}

  /** With `isolates`, it finds out which texts the embedder refuses, reports their documents, and embeds the rest. */
  async run(ids: readonly unknown[], isolates: boolean): Promise<void> {
    const groups = await this.reuseVectors(await this.read(ids));
    if (groups.length === 0) return;
    this.size = await this.storedSize();
    if (!isolates) return this.embed(groups);
    // If this fails too, the fault is not with the texts.
    await this.ask([PROBE]);
    await this.bisect(groups);
  }

  private async read(ids: readonly unknown[]): Promise<Group[]> {
    const { store, meaning, job } = this;
    const rows = await readRows(store.model, { ...byIds(ids), ...unembedded(meaning) }, rowOptions(store, job));
    const groups = new Map<string, Group>();
    const digests: RowUpdate[] = [];
    for (const { row, values, error } of await collect(store, rows, job)) {
      if (error) {
        job.fail(store, row._id, error);
        continue;
      }
      const { text, digest } = passageFor(meaning, values);
      const group = groups.get(digest) ?? { text, digest, rows: [] };
      groups.set(digest, group);
      group.rows.push(row);
      if (row._search?.e?.t === digest) continue;
      // It was last written without `meaning`, or under another name. The new revision makes a refresh that is under
      // way start again, since that may have read a newer text.
      const $set = { [EMBEDDING]: { t: digest }, [REVISION]: job.newMark('own') };
      digests.push({ row, update: { $set }, isGuarded: true });
    }
    await this.write(digests);
    return [...groups.values()];
  }

  /** Finishes the groups that need no embedder, and returns the others. */
  private async reuseVectors(groups: readonly Group[]): Promise<Group[]> {
    const digests = groups.map(({ digest }) => digest);
    const known = await knownVectors(this.store, this.meaning, digests, this.job);
    // A change of `from` can leave a document's text as it was.
    for (const { _search } of groups.flatMap(({ rows }) => rows)) {
      if (_search?.e?.v) known.set(_search.e.t, _search.e.v);
    }
    const needsEmbedder = ({ text, digest }: Group) => text !== '' && !known.get(digest);
    const finished = groups.filter((group) => !needsEmbedder(group));
    await this.storeVectors(finished.map((group) => [group, known.get(group.digest)]));
    return groups.filter(needsEmbedder);
  }

  private async storedSize(): Promise<number | undefined> {
    const { store, job } = this;
    const filter = { [EMBEDDED_UNDER]: this.meaning.signature, [VECTOR]: { $exists: true } };
    const options = { ...job.reading(store.model), ...binaryOrder(store), projection: { [VECTOR]: 1 }, limit: -1 };
    const [row] = await readRows(store.model, filter, options);
    return fromBytes(row?._search?.e?.v)?.length;
  }

  private async bisect(groups: readonly Group[]): Promise<void> {
    try {
      await this.embed(groups);
    } catch (error) {
      if (!(error instanceof EmbedderError) || error.kind === 'rate-limited') throw error;
      if (groups.length === 1) {
        for (const { _id } of groups.flatMap(({ rows }) => rows)) this.job.fail(this.store, _id, error);
        return;
      }
      const half = Math.ceil(groups.length / 2);
      await this.bisect(groups.slice(0, half));
      await this.bisect(groups.slice(half));
    }
  }

  private async embed(groups: readonly Group[]): Promise<void> {
    const vectors = await this.ask(groups.map(({ text }) => text));
    this.wasAnswered = true;
    this.size ??= vectors[0]?.length;
    await this.storeVectors(groups.map((group, index) => [group, vectors[index]]));
  }

  private async ask(texts: readonly string[]): Promise<Buffer[]> {
    const asking = () => embedTexts(this.meaning, texts, TIME_LIMIT_MS, this.size);
    return (await unlessStopped(asking, this.job.options.signal)).map(toBytes);
  }

  /** The revision stays, so that a vector makes no write of the app start again. */
  private async storeVectors(vectors: readonly (readonly [Group, unknown])[]): Promise<void> {
    const updates = vectors.flatMap(([{ digest, rows }, vector]) => {
      const embedding = { t: digest, g: this.meaning.signature, ...(vector ? { v: vector } : {}) };
      return rows.map((row) => ({
        row,
        filter: { [TEXT_DIGEST]: digest },
        update: { $set: { [EMBEDDING]: embedding } },
      }));
    });
    this.job.embedded += await this.write(updates);
  }

  private async write(updates: readonly RowUpdate[]): Promise<number> {
    if (updates.length === 0) return 0;
    const { store, job } = this;
    const { matchedCount, refusals } = await updateRows(store, updates, job);
    for (const [{ row }, { errmsg }] of refusals) job.fail(store, row._id, new Error(errmsg));
    noteWrite(store.model);
    return matchedCount;
  }
}
