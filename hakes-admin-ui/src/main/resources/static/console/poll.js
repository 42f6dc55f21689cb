import { ApiError } from './api.js';

const PAUSE_MS = 2000;

/** After this long, a request is reported as unanswered, though its answer is still awaited. */
const SLOW_MS = 5000;
const TIMEOUT_MS = 30_000;

/**
 * Loads something again and again while the browser's tab is in view.
 *
 * @template T
 * @param {AbortSignal} signal ends it
 * @param {(signal: AbortSignal) => Promise<T>} load
 * @param {(data: T) => void} loaded
 * @param {(error: unknown) => void} failed
 * @returns {() => Promise<void>} loads at once, in place of a load that is under way
 */
export function poll(signal, load, loaded, failed) {
  let attempt = new AbortController();
  let timer = 0;

  function stop() {
    clearTimeout(timer);
    attempt.abort();
  }

  async function refresh() {
    stop();
    if (signal.aborted) return;
    const current = (attempt = new AbortController());
    const started = performance.now();
    timer = setTimeout(() => failed(new ApiError('The server does not answer', 0)), SLOW_MS);
    const limited = AbortSignal.any([current.signal, AbortSignal.timeout(TIMEOUT_MS)]);
    // The first load waits until the caller has the function that this returns.
    const [outcome] = await Promise.allSettled([Promise.resolve(limited).then(load)]);
    if (current.signal.aborted) return;
    stop();
    // An answer that is costly is asked for less often.
    const cost = outcome.status === 'fulfilled' ? Math.min(performance.now() - started, PAUSE_MS) : 0;
    timer = setTimeout(() => document.hidden || refresh(), Math.max(PAUSE_MS, 4 * cost));
    if (outcome.status === 'fulfilled') loaded(outcome.value);
    else failed(outcome.reason);
  }

  signal.addEventListener('abort', stop);
  document.addEventListener('visibilitychange', () => document.hidden || refresh(), { signal });
  refresh();
  return refresh;
}
