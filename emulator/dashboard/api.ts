import { type Signal, signal } from '@preact/signals';

export const token = signal(new URLSearchParams(location.search).get('token'));
/** The number of the drone that the page shows. */
export const chosenDrone = signal(1);
/** The error from the user's last request. It is shown until it is dismissed or another request succeeds. */
export const errorMessage = signal<string | undefined>(undefined);

/** Holds the reason why a request failed, for the part of the page that shows it. */
export type Refusal = Signal<string | undefined>;
type Query = Record<string, string | number | boolean>;

export class ApiError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const forDrone = (): Query => ({ drone: chosenDrone.peek() });

export function urlOf(path: string, query: Query = {}): string {
  const given = token.peek();
  const all = Object.entries(given === null ? query : { ...query, token: given });
  return `api/${path}?${new URLSearchParams(all.map(([name, value]) => [name, String(value)]))}`;
}

export async function request(path: string, query?: Query, body?: unknown): Promise<Response> {
  const response = await fetch(
    urlOf(path, query),
    body === undefined ? {} : { method: 'POST', body: JSON.stringify(body) },
  );
  if (!response.ok) throw new ApiError(response.status, (await response.json()).error);
  return response;
}

export async function get<Answer>(path: string, query?: Query): Promise<Answer> {
  return (await request(path, query)).json();
}

/** Makes requests that the user asked for. On failure it puts the error in `refusal` and returns `undefined`. */
export async function attempt<Answer>(
  ask: () => Promise<Answer>,
  refusal: Refusal = errorMessage,
): Promise<Answer | undefined> {
  try {
    const answer = await ask();
    refusal.value = undefined;
    return answer;
  } catch (error) {
    refusal.value = error instanceof ApiError ? error.message : 'The emulator did not answer.';
    return undefined;
  }
}

export function post<Answer>(
  path: string,
  body: unknown,
  query?: Query,
  refusal?: Refusal,
): Promise<Answer | undefined> {
  return attempt(async () => (await request(path, query, body)).json(), refusal);
}

export const sleep = (durationMs: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, durationMs));
