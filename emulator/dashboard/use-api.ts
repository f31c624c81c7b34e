import { useEffect, useState } from 'preact/hooks';
import { get } from './api.ts';
import { connectionCount } from './feed.ts';

/**
 * Fetches an API path, and returns `undefined` until the response arrives. It fetches again after each reconnection.
 */
export function useApi<Answer>(path: string): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  // Errors are ignored here, because the feed reports a lost connection.
  useEffect(() => void get<Answer>(path).then(setAnswer, () => {}), [path, connectionCount.value]);
  return answer;
}
