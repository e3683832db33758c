/*
 * What `require` and `import` load. Hot reload can evaluate this package again while Mongoose and its models live on,
 * and a second copy would know neither those models nor the first copy's trees and errors. So the first copy serves all.
 */
const { name, version } = require('../package.json') as { name: string; version: string };
const FIRST_COPY = Symbol.for(`${name}@${version}`);

if (Reflect.has(globalThis, FIRST_COPY)) {
  module.exports = Reflect.get(globalThis, FIRST_COPY);
} else {
  // Node finds the names for `import` by this very form, and only in the last assignment.
  module.exports = require('./index.js');
  Object.defineProperty(globalThis, FIRST_COPY, { value: module.exports });
}
