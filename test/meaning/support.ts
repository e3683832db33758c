import type { Connection } from 'mongoose';
import { expect, onTestFinished } from 'vitest';
import type { MeaningOptions, SearchMagicOptions } from '../../src/index.js';
import { fromBytes, quantize } from '../../src/meaning/vectors.js';
import { modelOf, type Plain, schemaOf, type TestModel } from '../indexer/support.js';

/** One dimension for each topic. A text lies where its words' topics are, so all other words mean nothing. */
const TOPICS = [
  /refund|money|reimburse|repay/g,
  /shipping|parcel|deliver|courier/g,
  /password|login|locked|credentials/g,
  /invoice|receipt|billing/g,
];

export const vectorFor = (text: string) => TOPICS.map((topic) => text.toLowerCase().match(topic)?.length ?? 0);

/** A small deterministic embedder that records its calls. A test makes it misbehave by setting its answers. */
export class TopicEmbedder {
  readonly calls: string[][] = [];
  readonly queries: string[] = [];
  answer: (texts: string[]) => unknown = (texts) => texts.map(vectorFor);
  answerQuery: (text: string) => unknown = vectorFor;

  get texts(): string[] {
    return this.calls.flat();
  }

  async embedDocuments(texts: string[]): Promise<number[][]> {
    this.calls.push(texts);
    return this.answer(texts) as number[][];
  }

  async embedQuery(text: string): Promise<number[]> {
    this.queries.push(text);
    return this.answerQuery(text) as number[];
  }

  recover(): void {
    this.answer = (texts) => texts.map(vectorFor);
    this.answerQuery = vectorFor;
  }

  /** Holds the answer to the next call until the function that this resolves to is called. */
  holdNext(): Promise<() => void> {
    return new Promise((reached) => {
      this.answer = (texts) => {
        this.recover();
        return new Promise((answer) => reached(() => answer(texts.map(vectorFor))));
      };
    });
  }
}

export const never = () => new Promise<never>(() => {});

const PATHS = { _id: Number, title: String, body: String, price: Number, tenant: String, kind: String, views: Number };

/** Articles, with `meaning` unless that is `false`. */
export async function defineArticles(
  connection: Connection,
  meaning: Partial<MeaningOptions> | false = {},
  options: Partial<SearchMagicOptions> = {},
  paths: Plain = {},
) {
  const embedder = new TopicEmbedder();
  const plugin = {
    searchOn: { title: { weight: 3 }, body: { markup: 'markdown' }, price: true },
    ...(meaning && { meaning: { embedder, name: 'topics', ...meaning } }),
    ...options,
  } as const;
  const Article = modelOf(connection, 'Article', schemaOf({ ...PATHS, ...paths }, plugin));
  await Article.init();
  return { Article, embedder };
}

export async function storedVector(model: TestModel, _id: number): Promise<number[] | undefined> {
  const vector = fromBytes((await (model.collection as Plain).findOne({ _id }))._search.e?.v);
  return vector && [...vector];
}

export const vectorAsStored = (text: string) => [...quantize(vectorFor(text))];

/** After a `sync`, the write's own background work may still be under way, and undo what a test does next. */
export function untilEmbedded(model: TestModel): Promise<void> {
  return expect.poll(async () => (await model.checkSearch()).unembedded).toBe(0);
}

/** The warnings about an embedder that this test causes. */
export function embedderWarnings(): string[] {
  const messages: string[] = [];
  const note = ({ message }: Error) => message.includes('embedder') && messages.push(message);
  process.on('warning', note);
  onTestFinished(() => void process.off('warning', note));
  return messages;
}
