import mongoose from 'mongoose';
import { q, searchable } from 'mongoose-search-magic';
import models from './models.cjs';

const Toy = mongoose.model('Toy', searchable(new mongoose.Schema({ name: String }), { searchOn: ['name'] }));

await mongoose.connect(process.env.MONGODB_URI);
await Promise.all([Toy, ...Object.values(models)].map((model) => model.init()));
await Toy.create({ name: 'Portal' }, { name: 'Braid' });

// A model from `require` takes a tree from `import`.
await models.Game.searchFor(q.term('orta'));
for (const { name } of await Toy.searchFor('orta')) console.log(name);
await mongoose.disconnect();
