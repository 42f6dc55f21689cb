// What every page needs to know: what the key may do, and how the service is.

import { get } from './api.js';
import { poll } from './poll.js';
import { recordTraffic } from './traffic.js';

/** @import {Access, Cluster, Grant} from './types.js' */

const LEVELS = ['read', 'write', 'admin'];

/** Fires `change` after each poll, and `recovered` when a poll finds the service better than the one before. */
export const session = Object.assign(new EventTarget(), {
  /** Unknown until the server has answered once. */
  grant: /** @type {Grant | undefined} */ (undefined),
  /** The last answer. A key with limits gets none. */
  cluster: /** @type {Cluster | undefined} */ (undefined),
  /** Why the last poll failed, if it did. */
  failure: /** @type {unknown} */ (undefined),
  answeredAt: 0,
});

/**
 * A tenant's key changes no more than points, whatever its access.
 *
 * @param {Access} level
 */
export const may = (level) =>
  LEVELS.indexOf(session.grant?.access ?? '') >= LEVELS.indexOf(level) && !(level === 'admin' && isTenantKey());

/** @param {Grant | undefined} grant */
export const hasLimits = (grant) => grant?.collections != null || grant?.tenant != null;

/** A tenant's key can use its points, and nothing that concerns the whole collection. */
export const isTenantKey = () => session.grant?.tenant != null;

/** @param {string} collection */
export const problemsOf = (collection) =>
  session.cluster?.problems.filter((problem) => problem.collection === collection) ?? [];

/**
 * Forgets what was known, and polls with the present key.
 *
 * @param {AbortSignal} signal ends when the key changes
 */
export function startSession(signal) {
  Object.assign(session, { grant: undefined, cluster: undefined, failure: undefined, answeredAt: 0 });

  /** @param {AbortSignal} attempt */
  async function load(attempt) {
    // For a key that may not see the cluster, this call also shows that the server answers.
    if (!session.grant || hasLimits(session.grant)) {
      session.grant = await get('v1/keys/self', attempt);
      session.dispatchEvent(new Event('change'));
    }
    return hasLimits(session.grant) ? undefined : /** @type {Cluster} */ (await get('v1/cluster', attempt));
  }

  /** @param {Cluster | undefined} cluster */
  function loaded(cluster) {
    const recovered = session.failure || (cluster?.problems.length ?? 0) < (session.cluster?.problems.length ?? 0);
    Object.assign(session, { cluster, failure: undefined, answeredAt: Date.now() });
    if (cluster) recordTraffic('', cluster.traffic);
    session.dispatchEvent(new Event('change'));
    if (recovered) session.dispatchEvent(new Event('recovered'));
  }

  poll(signal, load, loaded, (error) => {
    session.failure = error;
    session.dispatchEvent(new Event('change'));
  });
}
