import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { nativeSource } from './test/support/native-source.ts';

export default defineConfig({
  plugins: [nativeSource()],
  test: {
    include: ['test/**/*.test.ts', 'docs/examples/*.test.js'],
    // Node loads the compiled source, and the built package that the examples import, as it would for a user.
    server: { deps: { external: [/\/dist\/(under-test|bundle)\//] } },
    // Many tests fly in real time, and mostly wait.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    // Tests wait on conditions, so a generous limit costs nothing and spares a busy machine false alarms.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // A client that is given no address must not reach for 192.168.1.1.
    env: { DEFAULT_DRONE_IP: '127.0.0.1' },
  },
});
