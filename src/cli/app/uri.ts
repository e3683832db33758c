import { UsageError } from '../errors.js';

/** Refuses, without repeating it, a URI whose password the driver would take for a host and then name in an error. */
export function checkUri(uri: string | undefined): string {
  if (!uri) throw new UsageError('Say which database to use, with --uri or MONGODB_URI.');
  const address = /^mongodb(?:\+srv)?:\/\/(.*?)(?:\?\w+=[^@]*)?$/s.exec(uri)?.[1];
  if (address === undefined) throw new UsageError('The URI must start with mongodb:// or mongodb+srv://.');

  const credentials = address.slice(0, Math.max(address.lastIndexOf('@'), 0));
  if (/[@/?#]/.test(credentials)) {
    throw new UsageError('The URI is not valid: percent-encode any @ / ? or # in its user name, password and options.');
  }
  return uri;
}
