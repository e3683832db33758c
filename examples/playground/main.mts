// npm run playground                   serves the films on http://127.0.0.1:3000, or on the port in PORT
// npm run playground -- --screenshot   retakes docs/playground.png
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { parseArgs } from 'node:util';
import mongoose from 'mongoose';
import { loadFilms } from '../../fixtures/films/load.mjs';
import { startMongo } from '../../scripts/mongod/start.mjs';
import { createPlayground } from './server.mjs';

const USUAL_PORT = 3000;

async function serve(takesScreenshot: boolean): Promise<void> {
  const server = createPlayground((await loadFilms(mongoose.connection)).Film);
  const listen = (port: number) => once(server.listen(port, '127.0.0.1'), 'listening');
  if (process.env.PORT) await listen(Number(process.env.PORT));
  else await listen(USUAL_PORT).catch(() => listen(0));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  try {
    if (takesScreenshot) return await (await import('./screenshot.mjs')).takeScreenshot(url);
    console.log(`The playground is at ${url}. Ctrl-C stops it.`);
    await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  } finally {
    server.close().closeAllConnections();
  }
}

async function main(): Promise<void> {
  const { values } = parseArgs({ options: { screenshot: { type: 'boolean', default: false } } });
  // Ctrl-C reaches the server too, and only a standalone one can then be stopped without an error.
  const mongo = await startMongo({ members: 0 });
  console.log(`Started MongoDB ${mongo.version}. Loading the films…`);
  try {
    await mongoose.connect(mongo.uri);
    await serve(values.screenshot);
  } finally {
    await mongoose.disconnect();
    await mongo.stop();
  }
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
