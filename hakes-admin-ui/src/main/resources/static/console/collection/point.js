// One point, whole.

import { addressOf } from '../address.js';
import { askDelete, askEdit, loadPoint } from '../dialogs/point.js';
import { stringify } from '../json.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { live } from '../ui/live.js';
import { card, changeButton, copyable, empty } from '../ui/widgets.js';
import { similarLink, valueOf, wholeDocument } from './parts.js';

/** @import {Tab} from './frame.js' */
/** @import {Live} from '../ui/live.js' */

/** @type {Tab} */
export function pointTab(scope, query, signal) {
  const id = query.get('id') ?? '';
  const title = h('h2', { class: 'id', dir: 'auto' }, id);
  const all = h('a', { href: addressOf(scope.collection.name, 'points', { tenant: scope.tenant }) }, 'All points');

  /** @type {Live} */
  const view = live(signal, (attempt) => loadPoint(scope, id, attempt), (point) => {
    if (!point) {
      return h('div', { class: 'card' },
        empty('There is no point with this id', 'It may have been deleted, or expired.'));
    }
    const { document, metadata, vector = [], expiresAt } = point;
    const none = h('p', { class: 'muted' }, 'None');
    return [
      h('div', { class: 'spread' },
        h('div', { class: 'row' },
          similarLink(scope, point, 'Find similar points'),
          expiresAt && h('span', { class: 'muted' }, `· expires ${format.dateAndTime(expiresAt)}`)),
        h('div', { class: 'row' },
          changeButton('write', 'Edit', () => askEdit(scope, point, view.refresh)),
          changeButton('write', 'Delete', () => askDelete(scope, point, view.refresh)))),
      h('div', { class: 'pair top' },
        card({ title: 'Document' }, document ? wholeDocument(document) : none.cloneNode(true)),
        card({ title: 'Metadata' }, metadata?.size
          ? h('dl', { class: 'metadata' }, [...metadata].map(([key, value]) =>
            [h('dt', { class: 'muted' }, h('bdi', {}, key)), h('dd', { dir: 'auto' }, valueOf(value))]))
          : none)),
      h('div', { class: 'card' }, copyable(`Vector of ${format.counted(vector.length, 'number')}`, stringify(vector))),
    ];
  });
  return h('div', { class: 'stack point' }, h('div', { class: 'row' }, all, '›', title), view.element);
}
