import { expect, it } from 'vitest';
import { modelOf, type Plain, schemaOf } from '../indexer/support.js';
import { TopicEmbedder, untilEmbedded } from '../meaning/support.js';
import { useDatabase } from '../support/database.js';
import { MIDDLE } from './shops.js';
import { commandsOnShards, shardByRange } from './support.js';

const db = useDatabase();

it("embeds on both shards, and searches a tenant's vectors on its own", async () => {
  const embedder = new TopicEmbedder();
  const schema = schemaOf(
    { _id: Number, shop: String, title: String },
    { searchOn: ['title'], indexPrefix: ['shop'], meaning: { embedder, name: 'topics' } },
    { shardKey: { shop: 1, _id: 1 } },
  );
  const Article = modelOf(db.connection, 'Article', schema);
  await shardByRange(Article, MIDDLE);
  await Article.insertMany([
    { _id: 1, shop: 'ash', title: 'Refund policy' },
    { _id: 2, shop: 'yew', title: 'Refund rules' },
  ]);
  await untilEmbedded(Article);
  await Article.replaceOne({ _id: 2, shop: 'yew' }, { shop: 'yew', title: 'Refund rules' });
  expect(await Article.syncSearch()).toMatchObject({ embedded: 0, unembedded: 0 });
  expect(embedder.texts).toHaveLength(2);

  const found = async (filter: Plain) => (await Article.searchBox('money', { filter })).hits.map(({ doc }) => doc._id);
  expect(await found({})).toEqual([1, 2]);
  const { east } = await commandsOnShards(Article, async () => expect(await found({ shop: 'yew' })).toEqual([2]));
  expect(JSON.stringify(east)).not.toContain('_search.e');
});
