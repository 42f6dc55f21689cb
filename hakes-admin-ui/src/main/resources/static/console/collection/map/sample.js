// Draws a map's sample. A scroll goes in the order of the upserts, and its first page would show only what was loaded
// first. So the ids are scrolled, which is cheap, and the sample is chosen among them.

import { collectionPath, read, readExactly } from '../../api.js';

/** @import {Scope} from '../frame.js' */
/** @import {Point} from '../../types.js' */

const MOST_POINTS = 1000;

/** Long vectors make a smaller sample, which bounds the download at about ten megabytes. */
const MOST_NUMBERS = 800_000;
const MOST_IDS = 200_000;
const IDS_IN_PAGE = 5000;
const POINTS_IN_REQUEST = 200;

/**
 * Returns points with their vectors and metadata, the number of ids that they were chosen among, and the total.
 *
 * @type {(scope: Scope, signal: AbortSignal) => Promise<{points: Point[], among: number, total: number}>}
 */
export async function drawSample({ collection, tenant }, signal) {
  const path = `${collectionPath(collection.name)}/points`;
  const { count: total } = await read(`${path}/count`, { tenant }, signal);
  /** @type {{id: string, rank: number}[]} */
  const all = [];
  /** @type {string | undefined} */
  let cursor;
  do {
    const page = await read(`${path}/scroll`, { tenant, cursor, limit: IDS_IN_PAGE, include: [] }, signal);
    for (const { id } of page.points) all.push({ id, rank: hash(id) });
    cursor = page.nextCursor;
  } while (cursor && all.length < MOST_IDS);

  // Choosing by a hash gives the same sample, and so the same map, at each visit.
  const size = Math.min(MOST_POINTS, Math.floor(MOST_NUMBERS / collection.dimension));
  const chosen = all.sort((a, b) => a.rank - b.rank).slice(0, size).map(({ id }) => id);
  /** @type {Point[]} */
  const points = [];
  for (let from = 0; from < chosen.length; from += POINTS_IN_REQUEST) {
    const request = { tenant, ids: chosen.slice(from, from + POINTS_IN_REQUEST), include: ['metadata', 'vector'] };
    points.push(...(await readExactly(`${path}/get`, request, ['points', 'metadata'], signal)).points);
  }
  return { points, among: all.length, total: cursor ? total : all.length };
}

/**
 * A multiplicative hash, mixed at each step so that ids which differ in their last digit land far apart.
 *
 * @param {string} id
 */
function hash(id) {
  let state = 0x811c9dc5;
  for (let i = 0; i <= id.length; i++) {
    state = Math.imul(state ^ (id.charCodeAt(i) || 0), 0x9e3779b1);
    state ^= state >>> 15;
  }
  return state >>> 0;
}
