import { expect, test, vi } from 'vitest';
import { serveIfPossible } from '../../../emulator/services/optional-port.ts';
import { UsageError } from '../../../scenarios/support/usage-error.ts';

const failingWith = (error, notice) =>
  serveIfPossible({ requestedPort: 23, serveTcp: () => Promise.reject(error) }, () => {}, {
    name: 'Telnet',
    loss: 'there is no shell',
    notice,
  });

test.each([
  ['EACCES', 'is not permitted to this user'],
  ['EADDRINUSE', 'is in use'],
  ['EMFILE', 'cannot be opened (listen EMFILE)'],
])('after %s, the user is told that the port %s', async (code, problem) => {
  const notice = vi.fn();
  const cause = Object.assign(new Error(`listen ${code}`), { code });
  expect(await failingWith(new UsageError('Cannot listen.', { cause }), notice)).toBeUndefined();
  expect(notice.mock.calls).toEqual([[expect.stringContaining(`Telnet port 23 ${problem}, so there is no shell.`)]]);
});

test('a bug is not passed off as a port that is in use', async () => {
  await expect(failingWith(new TypeError('a bug'), vi.fn())).rejects.toThrow('a bug');
});
