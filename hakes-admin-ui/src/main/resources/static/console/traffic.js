// Rates and mean latencies, worked out from a gateway's running totals. The server keeps no history of them, so they
// start when the console first asks.

/** @import {Traffic} from './types.js' */
/** @typedef {{at: number, searches: number, writes: number, searchMillis: number, writeMillis: number}} Rates */

const KEPT_MS = 600_000;

/** Totals that are further apart than this, as when the page was left, would give a misleading mean. */
const LONGEST_INTERVAL_MS = 20_000;
const SHORTEST_INTERVAL_MS = 1000;

/** @type {Map<string, (Traffic & {at: number})[]>} by a collection's id, with '' for the whole gateway */
const totals = new Map();

/** @type {(collection: string, traffic: Traffic) => void} */
export function recordTraffic(collection, traffic) {
  const at = Date.now();
  const kept = totals.get(collection)?.filter((each) => each.at > at - KEPT_MS) ?? [];
  if (at - (kept.at(-1)?.at ?? 0) >= SHORTEST_INTERVAL_MS) totals.set(collection, [...kept, { ...traffic, at }]);
}

/**
 * A figure is NaN where it is unknown: a latency with no requests, and all four across a gap or a gateway's restart.
 *
 * @type {(collection: string) => Rates[]}
 */
export function ratesOf(collection) {
  const history = totals.get(collection) ?? [];
  return history.slice(1).map((now, i) => {
    const before = history[i];
    const known = now.at - before.at <= LONGEST_INTERVAL_MS
      && now.searches >= before.searches && now.writes >= before.writes;
    const growth = (/** @type {keyof Traffic | 'at'} */ name) => (known ? now[name] - before[name] : NaN);
    return {
      at: now.at,
      searches: (1000 * growth('searches')) / growth('at'),
      writes: (1000 * growth('writes')) / growth('at'),
      searchMillis: (1000 * growth('searchSeconds')) / (growth('searches') || NaN),
      writeMillis: (1000 * growth('writeSeconds')) / (growth('writes') || NaN),
    };
  });
}
