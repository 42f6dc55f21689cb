// The nodes, in the order in which a search passes through them.

import { get } from '../api.js';
import { hasLimits, session } from '../session.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { live } from '../ui/live.js';
import { trafficCards } from '../ui/traffic-charts.js';
import { badge, empty, heading, messageOf, meter, stat } from '../ui/widgets.js';
import { STATUS_TONES } from './health.js';

/** @import {Content} from '../ui/dom.js' */
/** @import {Cluster, ClusterNode} from '../types.js' */
/** @typedef {{number: number, points: number, replicas: ClusterNode[]}} Part a filter group or a refine shard */

/** @type {(query: URLSearchParams, signal: AbortSignal) => Node} */
export function clusterPage(_query, signal) {
  return h('div', { class: 'stack' },
    heading('Cluster', 'The nodes that a search passes through.'),
    hasLimits(session.grant)
      ? h('div', { class: 'card' }, empty('Your key cannot see the cluster', 'That needs a key with no limits.'))
      : live(signal, (attempt) => get('v1/cluster', attempt), diagram).element);
}

/** @param {Cluster} cluster */
function diagram({ status, problems, nodes, version }) {
  const gateways = nodes.filter(({ role }) => role === 'gateway');
  const [groups, shards] = [partsOf(nodes, 'group'), partsOf(nodes, 'shard')];
  const standalone = nodes.length > 1 && new Set(nodes.map(({ address }) => address)).size === 1;
  // A node that has been away for long is no longer listed, so a count of ready nodes would prove nothing.
  return [
    h('div', { class: 'stats' },
      stat('Status', h('span', { class: `tone ${STATUS_TONES[status]}` }, status),
        problems.length
          ? format.counted(problems.length, 'problem')
          : `${standalone ? 'standalone, ' : ''}version ${version}`),
      stat('Largest lag', format.count(Math.max(0, ...nodes.map(({ lag }) => lag))), 'writes yet to be applied'),
      stat('Filter balance', balance(groups), 'the largest group over the mean'),
      stat('Refine balance', balance(shards), 'the largest shard over the mean')),
    status !== 'healthy' && h('p', { class: 'muted' },
      'A node that has been away for long is no longer drawn. The problems above say which ones are needed.'),
    h('div', { class: 'diagram' },
      tier('Gateways', 'Take requests and merge answers',
        gateways.map((each) => h('div', { class: 'card' }, node(each)))),
      h('div', { class: 'arrow muted' }, 'query'),
      tier('Filter groups', 'Scan compressed codes', partCards('Group', groups, 0)),
      h('div', { class: 'arrow muted' }, 'candidates'),
      tier('Refine shards', 'Score full vectors exactly', partCards('Shard', shards, 1))),
    h('div', { class: 'charts' }, trafficCards('')),
  ];
}

/** @type {(nodes: ClusterNode[], key: 'group' | 'shard') => Part[]} */
function partsOf(nodes, key) {
  return [...new Set(nodes.flatMap((each) => each[key] ?? []))].map((number) => {
    const replicas = nodes.filter((each) => each[key] === number);
    return { number, replicas, points: Math.max(...replicas.map(({ points }) => points)) };
  });
}

/** @param {Part[]} parts */
const total = (parts) => parts.reduce((sum, { points }) => sum + points, 0);

/** @param {Part[]} parts */
function balance(parts) {
  const largest = Math.max(...parts.map(({ points }) => points));
  return total(parts) ? `${((largest * parts.length) / total(parts)).toFixed(2)}×` : format.UNKNOWN;
}

/** @type {(title: string, work: string, members: HTMLElement[]) => Content} */
const tier = (title, work, members) =>
  h('section', { class: 'tier stack' },
    h('header', {}, h('h2', {}, title), h('div', { class: 'muted' }, work)),
    members.length ? members : empty('None is running', 'Searches need at least one.'));

/** @type {(noun: string, parts: Part[], color: number) => HTMLElement[]} */
const partCards = (noun, parts, color) =>
  parts.map(({ number, points, replicas }) =>
    h('div', { class: 'card' },
      h('div', { class: 'share' },
        h('div', { class: 'spread' },
          h('strong', {}, `${noun} ${number}`),
          replicas.some(({ ready }) => ready)
            ? h('span', { class: 'muted' }, format.counted(points, 'point'))
            : badge('bad', 'not served')),
        meter(points / total(parts), color)),
      replicas.map(node)));

/** @param {ClusterNode} member */
function node({ role, address, ready, problem, lag, bytes, kernel }) {
  const health = ready
    ? badge(problem ? 'warn' : 'good', problem ? 'impaired' : 'ready')
    : badge(problem ? 'bad' : 'busy', problem ? 'down' : 'catching up');
  return h('div', { class: 'node' },
    h('div', { class: 'spread' }, h('span', { class: 'id' }, address.replace(/^https?:\/\//, '')), health),
    h('div', { class: 'muted' },
      role === 'gateway' ? kernel : `lag ${format.count(lag)} · ${format.bytes(bytes)} · ${kernel}`),
    problem && h('div', { class: 'failure' }, messageOf(problem)));
}
