import { availableParallelism } from 'node:os';
import { defaultExclude, defineConfig } from 'vitest/config';
import { nativeSource } from './test/support/native-source.ts';

/**
 * These files run one after another in the same few processes, because loading the source and optimising the simulation
 * costs a new process several seconds. A test that counts its process's threads, handles or memory does not belong here.
 */
const SHARING_A_PROCESS = [
  'test/{architecture,physics,protocol}/**/*.test.ts',
  'test/emulator/{cli,core,faults,firmware,http,live,network,recording,trace}/**/*.test.ts',
  'test/emulator/report-page/model.test.ts',
  'test/robustness/{fuzz-*,limits}.test.ts',
  // The long runs of verdicts.test.ts start early with the isolated files, so that the suite does not end waiting for them.
  'test/scenarios/**/!(verdicts).test.ts',
];

export default defineConfig({
  plugins: [nativeSource()],
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'isolated',
          include: ['test/**/*.test.ts', 'docs/examples/*.test.js'],
          exclude: [...defaultExclude, ...SHARING_A_PROCESS],
        },
      },
      {
        extends: true,
        test: {
          name: 'shared',
          include: SHARING_A_PROCESS,
          isolate: false,
          setupFiles: ['test/support/restore-globals.ts'],
        },
      },
    ],
    // Node loads the compiled source, and the built package that the examples import, as it would for a user.
    server: { deps: { external: [/\/dist\/(under-test|bundle)\//] } },
    // Many tests fly in real time, and mostly wait.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    // Tests wait on conditions, so a generous limit costs nothing and spares a busy machine false alarms.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    env: {
      // A client that is given no address must not reach for 192.168.1.1.
      DEFAULT_DRONE_IP: '127.0.0.1',
      // No test makes a secure connection, and reading certificates would double the time of each start of Node.
      NODE_EXTRA_CA_CERTS: '',
    },
  },
});
