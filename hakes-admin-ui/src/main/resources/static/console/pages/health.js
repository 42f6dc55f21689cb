// The service's health, as the top of every page shows it.

import { currentAddress } from '../address.js';
import { ApiError } from '../api.js';
import { session } from '../session.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { badge, messageOf } from '../ui/widgets.js';

/** @import {Cluster} from '../types.js' */

const MOST_IN_BANNER = 2;
const MOST_ON_CLUSTER_PAGE = 100;

export const STATUS_TONES = /** @type {const} */ ({ healthy: 'good', degraded: 'warn', unavailable: 'bad' });

/** An answer with a code of the server's own shows that it runs. */
const isUnreachable = () => !(session.failure instanceof ApiError && session.failure.code);

export function statusBadge() {
  const { failure, cluster } = session;
  if (failure) return badge('bad', isUnreachable() ? 'no answer' : 'health unknown');
  return cluster && badge(STATUS_TONES[cluster.status], cluster.status);
}

export function healthBanner() {
  const { failure, cluster, answeredAt } = session;
  if (failure) {
    const since = answeredAt ? ` The last good answer came at ${format.clock(answeredAt)}.` : '';
    return h('div', { class: 'banner bad unanswered' },
      h('strong', {}, isUnreachable() ? messageOf(failure) : 'The server cannot tell how the service is.'),
      h('p', {}, isUnreachable()
        ? 'Searches and writes at this address may be failing too. Check that the server runs, and the network to it.'
        : messageOf(failure)),
      h('p', { class: 'muted' }, `The console keeps trying.${since}`));
  }
  return cluster && cluster.status !== 'healthy' && problemsBanner(cluster);
}

/** @param {Cluster} cluster */
function problemsBanner({ status, problems }) {
  const [, section, name] = currentAddress().path.split('/');
  // One cause is listed once, however many collections it affects, and the collection in view comes first.
  const ordered = problems.toSorted((a, b) =>
    (name ? Number(b.collection === name) - Number(a.collection === name) : 0));
  const groups = [...Map.groupBy(ordered, ({ kind, collection, effect, detail }) =>
    `${kind} ${effect.replaceAll(`'${collection}'`, '')} ${detail}`).values()];
  const most = section === 'cluster' ? MOST_ON_CLUSTER_PAGE : MOST_IN_BANNER;
  const rest = groups.length - most;
  return h('div', { class: `banner ${STATUS_TONES[status]}` },
    h('strong', {}, `The service is ${status}.`),
    h('ul', {}, groups.slice(0, most).map(([{ effect, detail }, ...others]) => {
      const names = others.flatMap(({ collection }) => collection ?? []);
      return h('li', {},
        h('p', {}, messageOf(effect), names.length > 0 && ` The same holds for ${format.some(names)}.`),
        h('p', { class: 'muted' }, messageOf(detail)));
    })),
    rest > 0 && h('a', { href: '#/cluster' }, `${format.counted(rest, 'more problem')}`));
}
