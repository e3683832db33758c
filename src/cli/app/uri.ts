import { unescape as percentDecode } from 'node:querystring';
import { UsageError } from '../errors.js';

/** Refuses, without repeating it, a URI whose password the driver would take for a host and then name in an error. */
export function checkUri(uri: string | undefined): string {
  if (!uri)
    throw new UsageError('Say which database to use, with --uri, or MONGODB_URI in the environment or in .env.');
  const address = /^mongodb(?:\+srv)?:\/\/(.*?)(?:\?\w+=[^@]*)?$/s.exec(uri)?.[1];
  if (address === undefined) throw new UsageError('The URI must start with mongodb:// or mongodb+srv://.');

  const credentials = address.slice(0, Math.max(address.lastIndexOf('@'), 0));
  if (/[@/?#]/.test(credentials)) {
    throw new UsageError('The URI is not valid: percent-encode any @ / ? or # in its user name, password and options.');
  }
  // No host or database has a `$` in its name, though a password may. `$external` is where some users log in.
  const [place = ''] = address.slice(credentials.length).split('?');
  if (place.replace(/\/\$external$/, '').includes('$')) {
    throw new UsageError(
      "The URI's host or database refers to a variable, such as $NAME, which is not expanded. Write it out.",
    );
  }
  return uri;
}

/** Where a URI leads, without the credentials and settings, which do not change that. */
export interface Destination {
  servers: string[];
  database: string | undefined;
}

export function destinationOf(uri: string): Destination {
  const [, srv, hosts = '', path] = /^mongodb(\+srv)?:\/\/(?:[^/?]*@)?([^/?]*)\/?([^?]*)/.exec(uri) ?? [];
  const servers = hosts.split(',').map((host) => {
    const name = host.toLowerCase().replace(/^(127\.0\.0\.1|\[::1\])(?=:|$)/, 'localhost');
    return srv || /:\d+$/.test(name) ? name : `${name}:27017`;
  });
  return { servers, database: path ? percentDecode(path) : undefined };
}
