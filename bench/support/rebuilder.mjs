// Rebuilds in a process of its own, with no corpus or TypeScript loader in it, so that its memory is the rebuild's.
import mongoose from 'mongoose';
import { searchMagic } from 'mongoose-search-magic';

const [uri, name, order] = process.argv.slice(2);
const schema = new mongoose.Schema({ title: String, gloss: String }).plugin(searchMagic, {
  searchOn: ['title', 'gloss'],
});
await mongoose.connect(uri, { autoIndex: order === 'index first' });
const model = mongoose.model(name, schema, name);
await model.init();
const report = (scanned) =>
  process.send({ scanned, seconds: process.uptime(), megabytes: process.memoryUsage.rss() / 1e6 });
await model.rebuildSearch({ onProgress: ({ scanned }) => report(scanned) });
report();
await mongoose.disconnect();
process.disconnect();
