// An embedder for the plugin's `meaning` option, with a model that runs in this process.
import { once, setMaxListeners } from 'node:events';
import { MessageChannel, Worker } from 'node:worker_threads';

process.env.ORT_DISABLE_TELEMETRY ??= '1';

let running;

/** The worker starts on first use, and again if it has failed, as it does when the model cannot be downloaded. */
function start() {
  const worker = new Worker(new URL('./worker.mjs', import.meta.url));
  const failing = new AbortController();
  setMaxListeners(0, failing.signal);
  worker.on('error', (error) => {
    running = undefined;
    failing.abort(error);
  });
  worker.unref();
  return { worker, signal: failing.signal };
}

async function embedQuery(text) {
  running ??= start();
  const { worker, signal } = running;
  const { port1, port2 } = new MessageChannel();
  worker.postMessage({ text, port: port2 }, [port2]);
  try {
    const [{ vector, error }] = await once(port1, 'message', { signal });
    if (error) throw error;
    return vector;
  } catch (error) {
    throw signal.reason ?? error;
  } finally {
    port1.close();
  }
}

/** One text at a time, so that a search waits for one document at most. On a CPU, a batch would be no faster. */
async function embedDocuments(texts) {
  const vectors = [];
  for (const text of texts) vectors.push(await embedQuery(text));
  return vectors;
}

export default { name: 'all-MiniLM-L6-v2', embedDocuments, embedQuery };
