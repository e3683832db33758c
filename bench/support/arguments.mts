import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const ENGINES = ['fragment', 'prefix', 'meilisearch'];
const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const USAGE = `Usage: npm run bench -- [part]… [folder]… [flags]

A folder holds a shop, or a judged collection:
  products.jsonl    { name, description, brand, categories, price, popularity }
  documents.jsonl   { id, title, body }, beside queries.jsonl { text, relevant }

  --seed <n>         draws other queries (default 1)
  --size <n>         documents in a corpus, at most. A judged collection stays whole
  --queries <n>      queries for each row
  --seconds <n>      ends a timed row early after this long (default 20)
  --only <text>      the rows whose name holds this text; may be repeated
  --engines <list>   some of ${ENGINES.join(',')} (default fragment,meilisearch)
  --keep <folder>    where the servers keep their data (default .cache/bench). One run at a time can use it
  --embedder <file>  a module whose default export is an embedder: ranking then searches by meaning too
  --release <folder> a built checkout of another release, which storage compares with
  --misses           prints the queries that were not found, or wrongly corrected
  --profile          prints the keys, documents and CPU time that each row costs. This slows the searches`;

export type Settings = ReturnType<typeof parse>;

/** Reads the command line, or ends the process with the usage. */
export function readSettings(usual: readonly string[], others: readonly string[]): Settings {
  try {
    return parse(usual, others);
  } catch (error) {
    console.error(`${(error as Error).message}\n\nParts: ${usual.join(', ')}. Only when named: ${others.join(', ')}.`);
    process.exit(2);
  }
}

/** npm runs a script in the package's folder, wherever it was typed. */
const asTyped = (path: string) => resolve(process.env.INIT_CWD ?? '.', path);

const holds = (folder: string, ...files: string[]) => files.every((file) => existsSync(join(folder, file)));

function parse(usual: readonly string[], others: readonly string[]) {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }] as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      seed: text,
      size: text,
      queries: text,
      seconds: text,
      only: { type: 'string', multiple: true },
      engines: text,
      keep: text,
      embedder: text,
      release: text,
      misses: flag,
      profile: flag,
      help: flag,
    },
  });
  if (values.help) throw new Error(USAGE);
  const count = (name: 'seed' | 'size' | 'queries' | 'seconds') => {
    const given = values[name];
    if (given !== undefined && !/^[1-9]\d*$/.test(given)) throw new Error(`--${name} must be a whole number from 1.`);
    return given === undefined ? undefined : Number(given);
  };

  const engines = values.engines?.split(',') ?? ['fragment', 'meilisearch'];
  const unknown = engines.find((name) => !ENGINES.includes(name));
  if (unknown !== undefined) throw new Error(`There is no engine "${unknown}".`);

  const parts: string[] = [];
  const shops: string[] = [];
  const judged: string[] = [];
  for (const given of positionals) {
    const folder = asTyped(given);
    if (usual.includes(given) || others.includes(given)) parts.push(given);
    else if (holds(folder, 'products.jsonl')) shops.push(folder);
    else if (holds(folder, 'documents.jsonl', 'queries.jsonl')) judged.push(folder);
    else throw new Error(`"${given}" is neither a part nor a folder of data.\n\n${USAGE}`);
  }
  const lacksFolder = { shop: shops.length === 0, storage: shops.length === 0, ranking: judged.length === 0 };
  const lacking = Object.entries(lacksFolder).flatMap(([part, lacks]) => (lacks ? part : []));
  const unmet = parts.find((part) => lacking.includes(part));
  if (unmet) throw new Error(`The part "${unmet}" needs a folder of data.\n\n${USAGE}`);

  return {
    parts: parts.length > 0 ? parts : usual.filter((part) => !lacking.includes(part)),
    shops,
    judged,
    engines,
    seed: count('seed') ?? 1,
    size: count('size'),
    queries: count('queries'),
    seconds: count('seconds') ?? 20,
    wants: (row: string) => values.only?.some((part) => row.toLowerCase().includes(part.toLowerCase())) ?? true,
    keep: values.keep ? asTyped(values.keep) : join(ROOT, '.cache', 'bench'),
    embedder: values.embedder && asTyped(values.embedder),
    release: values.release && asTyped(values.release),
    misses: values.misses ?? false,
    profile: values.profile ?? false,
  };
}
