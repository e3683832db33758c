const { model, Schema } = require('mongoose');
const { searchMagic } = require('mongoose-search-magic');

const developerSchema = new Schema({ name: String });
developerSchema.plugin(searchMagic, { searchOn: ['name'] });

const gameSchema = new Schema({ title: String, releasedOn: Date, developer: { type: 'ObjectId', ref: 'Developer' } });
gameSchema.plugin(searchMagic, { searchOn: ['title', 'releasedOn', 'developer'], language: 'english' });

module.exports = { Developer: model('Developer', developerSchema), Game: model('Game', gameSchema) };
