import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { REQUIRES } from '../cli/sources.js';
import { createApp } from '../support/app.js';
import { useDatabase } from '../support/database.js';

const db = useDatabase();

/** Its embedder logs what it has embedded, and kills the process at its second call while there is no log. */
const MODELS = `${REQUIRES}
  const fs = require('node:fs');
  let callsLeft = fs.existsSync('embedded.log') ? Infinity : 1;
  const embedder = {
    embedQuery: async () => [1, 0],
    async embedDocuments(texts) {
      if (callsLeft-- === 0) process.kill(process.pid, 'SIGKILL');
      fs.appendFileSync('embedded.log', texts.map((text) => text + ',').join(''));
      return texts.map(() => [1, 0]);
    },
  };
  process.stderr.isTTY = true;
  const schema = new mongoose.Schema({ title: String });
  schema.plugin(searchMagic, { searchOn: ['title'], meaning: { embedder, name: 'flat' } });
  mongoose.model('Article', schema);`;

it('goes on after a kill during a rebuild, embeds no text twice, and shows what is left', async () => {
  const titles = Array.from({ length: 70 }, (_, index) => `Refund ${index}`);
  await db.connection.collection('articles').insertMany(titles.map((title) => ({ title })));
  const app = createApp({ 'models.cjs': MODELS }, { MONGODB_URI: db.uri, TERM: 'xterm' });
  const run = (command: string) => app.run('--models', 'models.cjs', command);

  expect(await run('rebuild')).toMatchObject({ status: null });
  expect(await run('check')).toMatchObject({
    status: 0,
    stdout: 'Article: 70 scanned, 0 stale, 38 to embed\n  To embed them, run: search-magic sync Article\n',
  });
  expect(await run('rebuild')).toEqual({
    status: 0,
    stdout: 'Article: 70 scanned, 0 updated, 0 failed, 38 embedded\n',
    stderr: expect.stringMatching(/Article embedding ░+ 0% 0\/38/),
  });
  const embedded = readFileSync(join(app.folder, 'embedded.log'), 'utf8').split(',').slice(0, -1);
  expect(embedded.sort()).toEqual(titles.sort());
});
