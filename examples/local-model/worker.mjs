// The model blocks its thread while it works, so it has one of its own.
import { parentPort } from 'node:worker_threads';
import { pipeline } from '@huggingface/transformers';

// The first run downloads 23 MB.
const extract = await pipeline('feature-extraction', 'Xenova/all-MiniLM-L6-v2', {
  dtype: 'q8',
  session_options: { intraOpNumThreads: 1 },
});

parentPort.on('message', async ({ text, port }) => {
  try {
    const { data } = await extract(text, { pooling: 'mean', normalize: true });
    port.postMessage({ vector: Array.from(data) });
  } catch (error) {
    port.postMessage({ error });
  }
});
