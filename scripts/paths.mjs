import { fileURLToPath } from 'node:url';

export const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Written after a build that succeeded; tsc fills dist/ even when it fails. */
export const BUILD_STAMP = fromRoot('node_modules/.search-magic-built');
