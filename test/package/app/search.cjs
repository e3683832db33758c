const mongoose = require('mongoose');
const { Developer, Game } = require('./models.cjs');

async function main() {
  await mongoose.connect(process.env.MONGODB_URI);
  await Promise.all([Developer.init(), Game.init()]);
  await Game.deleteMany();

  const developer = await Developer.create({ name: 'Valve' });
  await Game.create({ title: 'Portal', releasedOn: '2007-10-10', developer });
  await Game.insertMany([{ title: 'Portal 2', releasedOn: '2011-04-19', developer }]);
  await Developer.updateOne({ _id: developer._id }, { name: 'Steam' });

  // A stem, a fragment and a date in words, so that each dependency that loads late is loaded.
  const games = await Game.searchFor("portals tea released_on:'October 10, 2007'").byRelevance();
  for (const { title } of games) console.log(title);
  await mongoose.disconnect();
}

main();
