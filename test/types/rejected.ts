import { connection, model, Schema } from 'mongoose';
import { configure, parseQuery, q, searchable, searchIn, searchMagic, watchSearch } from 'mongoose-search-magic';

const schema = new Schema({ title: String });
const Game = model('Game', searchable(schema, { searchOn: ['title'] }));

// @ts-expect-error
searchable(schema, { searchOn: ['title'], seperator: '/' });
// @ts-expect-error
searchable(schema, { searchOn: { title: { wieght: 3 } } });
// @ts-expect-error
searchable(schema, { searchOn: { title: { match: 'suffix' } } });
// @ts-expect-error
searchable(schema, { searchOn: { title: false } });
// @ts-expect-error
searchable(schema, { searchOn: ['title'], language: 'klingon' });
// @ts-expect-error
searchable(schema, { searchOn: ['title'], keywords: { has: () => 1 } });
// @ts-expect-error
searchable({ title: String }, { searchOn: ['title'] });
// @ts-expect-error
schema.plugin(searchMagic, { serchOn: ['title'] });
// @ts-expect-error
schema.plugin(searchMagic, { searchOn: { title: { wieght: 3 } } });
// @ts-expect-error
schema.plugin(searchMagic, { searchOn: ['title'], cascade: 'later' });
// @ts-expect-error
configure({ searchOn: ['title'] });

// @ts-expect-error
model('Plain', schema).searchFor('portal');
// @ts-expect-error
Game.searchFor({ $ne: null });
// @ts-expect-error
Game.searchFor(['portal']);
// @ts-expect-error
Game.searchFor('portal', { typo: true });
// @ts-expect-error
Game.find().searchFor('portal', { mode: 'some' });
// @ts-expect-error
Game.find().arrange('title', 2);
// @ts-expect-error
Game.byRelevance();
// @ts-expect-error
Game.searchPage('portal', { per_page: 5 });
// @ts-expect-error
Game.suggestSearch('por', { perPage: 5 });
// @ts-expect-error
Game.rebuildSearch({ batchSize: '5' });
// @ts-expect-error
Game.checkSearch({ resume: true });
// @ts-expect-error
Game.searchFor('portal').then(([game]) => game?.titel);
// @ts-expect-error
Game.searchPage('portal').then(({ hits }) => hits[0]?.doc.titel);
// @ts-expect-error
searchIn(['portal'], 'portal');
// @ts-expect-error
watchSearch(connection, { onEror() {} });
// @ts-expect-error
q.compare('price', '=>', 5);
// @ts-expect-error
q.and('portal');
// @ts-expect-error
parseQuery('portal').start = 1;
