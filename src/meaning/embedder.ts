import { asError } from '../errors.js';
import type { Meaning } from './meaning.js';
import { quantize, type Vector } from './vectors.js';

/* The only calls of the app's embedder. Whatever that does, they end in time, with vectors or an `EmbedderError`. */

const TOO_MANY_REQUESTS = 429;

export class EmbedderError extends Error {
  override readonly name = 'EmbedderError';

  constructor(
    { name }: Meaning,
    problem: string,
    readonly kind: 'failed' | 'rate-limited' | 'timed-out' = 'failed',
    cause?: unknown,
  ) {
    super(`The embedder of "${name}" ${problem}`, cause === undefined ? undefined : { cause });
  }
}

/** `size` is that of the vectors that are stored already, if there are any. */
export async function embedTexts(
  meaning: Meaning,
  texts: readonly string[],
  limitMs: number,
  size?: number,
): Promise<Vector[]> {
  const answer: unknown = await call(meaning, () => meaning.embedder.embedDocuments([...texts]), limitMs);
  if (!Array.isArray(answer)) throw new EmbedderError(meaning, 'gave no array of vectors.');
  if (answer.length !== texts.length) {
    throw new EmbedderError(meaning, `gave the wrong number of vectors: ${answer.length} for ${texts.length} texts.`);
  }
  const vectors = Array.from(answer, (numbers) => readVector(meaning, numbers));
  const expected = size ?? vectors[0]?.length ?? 0;
  const odd = vectors.find(({ length }) => length !== expected);
  if (odd) throw wrongSize(meaning, odd.length, expected);
  return vectors;
}

export async function embedQuery(meaning: Meaning, text: string, limitMs: number): Promise<Vector> {
  return readVector(meaning, await call(meaning, () => meaning.embedder.embedQuery(text), limitMs));
}

export function wrongSize(meaning: Meaning, given: number, expected: number): EmbedderError {
  const problem = `gave a vector of the wrong size: ${given} dimensions, where others have ${expected}.`;
  return new EmbedderError(meaning, `${problem} If the model has changed, change meaning.name.`);
}

export function tooSlow(meaning: Meaning, limitMs: number): EmbedderError {
  return new EmbedderError(meaning, `timed out: it gave no answer within ${Math.round(limitMs)} ms.`, 'timed-out');
}

function call<Answer>(meaning: Meaning, ask: () => PromiseLike<Answer> | Answer, limitMs: number): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(tooSlow(meaning, limitMs)), limitMs).unref();
    Promise.resolve()
      .then(ask)
      .then(resolve, (thrown) => reject(failure(meaning, thrown)))
      .finally(() => clearTimeout(timer));
  });
}

function failure(meaning: Meaning, thrown: unknown): EmbedderError {
  // Where the clients of hosted models put the HTTP status.
  const { status, statusCode, message } = (thrown ?? {}) as Record<string, unknown>;
  const reason = typeof message === 'string' ? message : asError(thrown).message;
  return (status ?? statusCode) === TOO_MANY_REQUESTS
    ? new EmbedderError(meaning, `is rate-limited: ${reason}`, 'rate-limited', thrown)
    : new EmbedderError(meaning, `failed: ${reason}`, 'failed', thrown);
}

function readVector(meaning: Meaning, given: unknown): Vector {
  const numbers = Array.isArray(given) || ArrayBuffer.isView(given) ? Array.from(given as ArrayLike<number>) : [];
  if (numbers.length > 0 && numbers.every(Number.isFinite)) return quantize(numbers);
  throw new EmbedderError(meaning, 'gave a vector that is not an array of finite numbers.');
}
