import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** The suites that run only in the mode of their name. */
const SUITES: Record<string, string> = {
  package: 'test/package/*.test.ts',
  sharded: 'test/sharded/*.test.ts',
  meaning: 'test/meaning/real-model/*.test.ts',
};

export default defineConfig(({ mode }) => {
  // The mode does what the variable does, in shells that cannot set one inline.
  const onMongoose8 = mode === 'mongoose8' || process.env.MONGOOSE_VERSION === '8';
  const source = fileURLToPath(new URL('src/index.ts', import.meta.url));
  const suite = SUITES[mode];

  return {
    resolve: {
      alias: [
        { find: /^mongoose-search-magic$/, replacement: source },
        ...(onMongoose8 ? [{ find: /^mongoose$/, replacement: 'mongoose8' }] : []),
      ],
    },
    test: {
      include: [suite ?? 'test/**/*.test.{ts,mts}'],
      exclude: suite ? [] : Object.values(SUITES),
      env: { MONGOOSE_VERSION: onMongoose8 ? '8' : '9' },
      globalSetup: `test/${mode === 'sharded' ? 'sharded' : 'support'}/global-setup.ts`,
      // A shard moves one chunk at a time, and a fail point holds for all its databases.
      fileParallelism: mode !== 'sharded',
      // Tests spend much of their time waiting for the server.
      maxWorkers: Math.max(2, availableParallelism() - 1),
      setupFiles: onMongoose8 ? ['test/support/require-mongoose8.ts'] : [],
      // The default is a second, for which a busy server can stall.
      expect: { poll: { timeout: 20_000 } },
      testTimeout: suite ? 600_000 : 60_000,
      hookTimeout: suite ? 600_000 : 120_000,
    },
  };
});
