import { type Connection, Schema } from 'mongoose';
import type { Language, searchable as Searchable } from '../../src/index.js';

/* The declarations that the databases of this folder were stored under. Like those files, they never change. */

export const LANGUAGES: Language[] = [
  ...(['arabic', 'czech', 'dutch', 'english', 'finnish', 'french', 'german', 'greek', 'hindi'] as const),
  ...(['hungarian', 'italian', 'portuguese', 'russian', 'spanish', 'swedish', 'turkish'] as const),
];

export function defineModels(connection: Connection, searchable: typeof Searchable) {
  const ref = (name: string) => ({ type: Number, ref: name });

  const maker = new Schema({ _id: Number, name: String });
  maker.virtual('items', { ref: 'Item', localField: '_id', foreignField: 'maker' });
  const Maker = connection.model('Maker', searchable(maker, { searchOn: { name: true, items: { only: 'title' } } }));

  const shelf = new Schema({ _id: Number, label: String });
  const Shelf = connection.model('Shelf', searchable(shelf, { searchOn: ['label'], cascade: 'deferred' }));

  const item = new Schema({
    _id: Number,
    shop: Number,
    title: String,
    summary: String,
    code: String,
    tags: [String],
    bare: String,
    secret: { type: String, select: false },
    price: Schema.Types.Decimal128,
    stock: Number,
    serial: BigInt,
    soldOn: Date,
    isUsed: Boolean,
    batch: Schema.Types.ObjectId,
    token: Schema.Types.UUID,
    extra: Object,
    sizes: { type: Map, of: Number },
    place: { city: String },
    reviews: [new Schema({ text: String, stars: Number }, { _id: false })],
    maker: ref('Maker'),
    shelves: [ref('Shelf')],
    ownerKind: String,
    owner: { type: Number, refPath: 'ownerKind' },
  });
  item.virtual('badge').get(function () {
    return this.isUsed ? 'second-hand' : undefined;
  });
  const searchOn = {
    title: { weight: 3 },
    summary: { match: 'prefix' },
    code: { match: 'word' },
    tags: { keepPunctuation: true },
    bare: { skipPrefix: true },
    secret: true,
    price: { sortIndex: true },
    stock: true,
    serial: true,
    soldOn: { dateOnly: true },
    isUsed: true,
    batch: true,
    token: true,
    extra: true,
    sizes: true,
    place: true,
    reviews: true,
    badge: { type: String, dependsOn: 'isUsed' },
    maker: true,
    shelves: true,
    owner: { models: ['Maker', 'Shelf'] },
  } as const;
  const Item = connection.model('Item', searchable(item, { searchOn }));
  const Book = Item.discriminator('Book', searchable(new Schema({ author: String }), { searchOn: ['author'] }));

  const saying = new Schema({
    _id: Number,
    shop: Number,
    ...Object.fromEntries(LANGUAGES.map((name) => [name, String])),
  });
  const byLanguage = Object.fromEntries(LANGUAGES.map((language) => [language, { language, match: 'word' as const }]));
  const Saying = connection.model('Saying', searchable(saying, { searchOn: byLanguage, indexPrefix: ['shop'] }));

  return { Maker, Shelf, Item, Book, Saying };
}

/** Only in format-2-database.json. */
export function defineArticle(connection: Connection, searchable: typeof Searchable) {
  const article = new Schema({ _id: Number, title: String, body: String, page: String, topics: [String] });
  const searchOn = { title: { weight: 3 }, body: { match: 'prefix' }, page: { markup: 'html' }, topics: true } as const;
  return connection.model('Article', searchable(article, { searchOn, language: 'english' }));
}
