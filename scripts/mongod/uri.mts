/** Points a connection string at another database. `URL` cannot parse one that lists several hosts. */
export function withDatabase(uri: string, database: string): string {
  return uri.replace(/^(mongodb:\/\/[^/?]+)[^?]*/, `$1/${database}`);
}
