import { createRequire } from 'node:module';

// Vitest's alias does not reach into node_modules, where other plugins call require('mongoose').
const load = createRequire(import.meta.url);
load('mongoose8');
load.cache[load.resolve('mongoose')] = load.cache[load.resolve('mongoose8')];
