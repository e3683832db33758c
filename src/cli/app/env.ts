import { readFileSync, statSync } from 'node:fs';
import { messageOf, UsageError } from '../errors.js';
import { checkUri } from './uri.js';

const USUAL_FILE = '.env';

export interface EnvOptions {
  uri?: string;
  envFile?: string[];
}

/** Sets the variables that the app's files will read as they load, and returns the URI to connect to. */
export function loadEnvironment({ uri, envFile }: EnvOptions): string {
  const hasUri = Boolean(uri || process.env.MONGODB_URI);
  const usual = !hasUri && statSync(USUAL_FILE, { throwIfNoEntry: false })?.isFile() ? [USUAL_FILE] : [];
  // As with Node's own --env-file, a later file beats an earlier one, and the real environment beats both.
  const variables: NodeJS.Dict<string> = Object.assign({}, ...(envFile ?? usual).map(readVariables));
  if (uri) variables.MONGODB_URI = uri;
  for (const [name, value] of Object.entries(variables)) process.env[name] ??= value;
  const chosen = uri || process.env.MONGODB_URI || variables.MONGODB_URI;
  const files = (envFile ?? usual).join(' or ');
  if (!chosen && files) throw new UsageError(`There is no MONGODB_URI in ${files}. Set it there, or give --uri.`);
  // Next.js and dotenv-expand fill these in. Unfilled, one would pass for the name of a host or of a database.
  if (!uri && chosen === variables.MONGODB_URI && /^\$\w|\$\{\w+(:?-[^}]*)?\}/.test(chosen ?? '')) {
    throw new UsageError(`MONGODB_URI in ${files} refers to other variables, which are not expanded. Give --uri.`);
  }
  return checkUri(chosen);
}

function readVariables(file: string): NodeJS.Dict<string> {
  try {
    // Most apps read their files with dotenv. Node 20's own parser loses the variable after a line of spaces.
    const dotenv: { parse(text: string): Record<string, string> } = require('dotenv');
    return dotenv.parse(decode(readFileSync(file)));
  } catch (error) {
    throw new UsageError(`Could not read ${file}: ${messageOf(error)}`);
  }
}

/** Notepad may start UTF-8 with a byte order mark, which the decoder drops, and PowerShell's `>` writes UTF-16. */
function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'feff') bytes.swap16();
  return new TextDecoder(mark === 'fffe' || mark === 'feff' ? 'utf-16le' : 'utf-8').decode(bytes);
}
