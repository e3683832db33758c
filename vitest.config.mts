import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const PACKAGE_TESTS = 'test/package/*.test.ts';

export default defineConfig(({ mode }) => {
  // The mode does what the variable does, in shells that cannot set one inline.
  const onMongoose8 = mode === 'mongoose8' || process.env.MONGOOSE_VERSION === '8';
  const source = fileURLToPath(new URL('src/index.ts', import.meta.url));

  return {
    resolve: {
      alias: [
        { find: /^mongoose-search-magic$/, replacement: source },
        ...(onMongoose8 ? [{ find: /^mongoose$/, replacement: 'mongoose8' }] : []),
      ],
    },
    test: {
      include: mode === 'package' ? [PACKAGE_TESTS] : ['test/**/*.test.{ts,mts}'],
      exclude: mode === 'package' ? [] : [PACKAGE_TESTS],
      env: { MONGOOSE_VERSION: onMongoose8 ? '8' : '9' },
      globalSetup: 'test/support/global-setup.ts',
      setupFiles: onMongoose8 ? ['test/support/require-mongoose8.ts'] : [],
      testTimeout: mode === 'package' ? 600_000 : 60_000,
      hookTimeout: mode === 'package' ? 600_000 : 120_000,
    },
  };
});
