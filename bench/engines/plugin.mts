import { type Connection, Schema } from 'mongoose';
import { type FieldOptions, type SearchMagicOptions, searchable } from 'mongoose-search-magic';
import { batchesOf, type Corpus, type Declaration, digest, type Entry } from '../corpora/corpus.mjs';
import { note, whole } from '../support/report.mjs';
import type { Engine, Query } from './engine.mjs';

export const MATCHES = ['fragment', 'prefix'] as const;
export type Match = (typeof MATCHES)[number];

type Titled = { title: string };
export type CorpusModel = ReturnType<typeof modelOf>;

export const BATCH = 1000;
const TITLE_WEIGHT = 3;
const PROBED_DOCUMENTS = 20;

export const labelOf = (match: Match) => `\`'${match}'\``;

export function schemaOf({ fields, facet, tenants, paths }: Declaration): Schema<Titled> {
  const strings = [...fields, ...(facet ? [facet] : [])].map((path) => [path, String]);
  const definition = { ...Object.fromEntries(strings), ...paths, ...(tenants && { tenant: Number }) };
  return new Schema<Titled>(definition, { autoIndex: false });
}

function declaredOptions(corpus: Declaration, match: Match): SearchMagicOptions {
  const { facet, ranged, language, tenants, titleWeight = TITLE_WEIGHT } = corpus;
  const searchOn: Record<string, FieldOptions> = {};
  for (const field of corpus.fields) {
    const weight = field === 'title' ? titleWeight : 1;
    searchOn[field] = field === corpus.markdown ? { match, weight, markup: 'markdown' } : { match, weight };
  }
  if (facet) searchOn[facet] ??= { match: 'word', explicitOnly: true };
  if (ranged) searchOn[ranged] = { explicitOnly: true };
  return { searchOn, ...(language && { language }), ...(tenants && { indexPrefix: ['tenant'] }) };
}

/** A new model each time, so that none profits from what another has cached. */
export function modelOf(connection: Connection, corpus: Declaration, match: Match, more?: object) {
  const schema = searchable(schemaOf(corpus), { ...declaredOptions(corpus, match), ...more });
  const name = `bench_${corpus.name}_${corpus.size}_${match}`;
  return connection.useDb(connection.name).model(name, schema, name);
}

/** Fills the corpus's collection, unless an earlier run left it complete and in today's format. */
export async function loadedModel(connection: Connection, corpus: Corpus, match: Match): Promise<CorpusModel> {
  const model = modelOf(connection, corpus, match);
  await model.init();
  const { name } = model.collection;
  const loads = connection.collection('loads');
  const format = await storedFormat(connection, corpus, match);
  const isComplete = (await model.estimatedDocumentCount()) === corpus.size;
  if (isComplete && (await loads.findOne({ name, format }))) return model;

  note(`Loading ${whole(corpus.size)} documents into ${name}`);
  await loads.deleteMany({ name });
  await model.collection.drop().catch(() => {});
  for (const batch of batchesOf(corpus, BATCH)) await model.insertMany(batch);
  await model.createIndexes();
  await loads.insertOne({ name, format });
  return model;
}

/**
 * A digest of the indexes, and of what is stored for the first documents. `checkSearch` would not do: it accepts
 * older formats. The documents are written twice, to leave out what differs from write to write, such as ids.
 */
async function storedFormat(connection: Connection, corpus: Corpus, match: Match): Promise<string> {
  const probe = modelOf(connection, { ...corpus, name: 'probe', size: 0 }, match);
  await probe.init();
  const [entries = []] = batchesOf(corpus, PROBED_DOCUMENTS);
  const storedLines = async () => {
    await probe.collection.deleteMany({});
    await probe.insertMany(entries);
    return JSON.stringify(await probe.collection.find().toArray(), null, 1).split('\n');
  };
  const [first, second] = [await storedLines(), await storedLines()];
  return digest([probe.schema.indexes(), first.filter((line, at) => line === second[at])]);
}

function boxOptions({ facet, tieBreak }: Declaration, { withFacet, withTieBreak, tenant }: Query): object {
  return {
    ...(withFacet && { facets: [facet] }),
    ...(withTieBreak && { tieBreak: `-${tieBreak}` }),
    ...(tenant !== undefined && { filter: { tenant } }),
  };
}

/** The search box, with its defaults but for `options`. */
export function boxEngine(name: string, model: CorpusModel, corpus: Declaration, options?: object): Engine {
  return {
    name,
    async search(query) {
      const { hits, didYouMean } = await model.searchBox(query.text, { ...boxOptions(corpus, query), ...options });
      return { hits: hits.map(({ doc }) => doc as unknown as Entry), didYouMean };
    },
  };
}
