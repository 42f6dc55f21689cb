// Editing and deleting one point.

import { change, collectionPath, readExactly } from '../api.js';
import { ExactNumber, parseTyped, stringify } from '../json.js';
import { ask } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { field, prefill } from '../ui/forms.js';

/** @import {Scope} from '../collection/frame.js' */
/** @import {ExactObject} from '../json.js' */
/** @import {Point} from '../types.js' */

/** @type {(scope: Scope, id: string, signal?: AbortSignal) => Promise<Point | null>} */
export async function loadPoint({ collection, tenant }, id, signal) {
  const path = `${collectionPath(collection.name)}/points/get`;
  return (await readExactly(path, { tenant, ids: [id] }, ['points', 'metadata'], signal)).points[0] ?? null;
}

/**
 * Sends only the keys that the user changed, so that it undoes nothing that someone else has saved meanwhile.
 *
 * @type {(scope: Scope, point: Point, refresh: () => unknown) => void}
 */
export function askEdit(scope, { id, metadata = new Map(), document = '' }, refresh) {
  const { collection, tenant } = scope;
  const metadataArea = h('textarea', { class: 'mono', rows: 8, spellcheck: 'false' }, stringify(metadata, ''));
  const documentArea = h('textarea', { rows: 8, dir: 'auto' });
  const typedDocument = prefill(documentArea, document);
  ask(
    { title: `Edit ${format.preview(id, 60)}`, about: 'Only what you change is saved.', verb: 'Save' },
    [
      field('Metadata', metadataArea, 'A JSON object.'),
      field('Document', documentArea, collection.embedder
        ? `If you change it, the embedder ${collection.embedder} makes a new vector.`
        : 'If you change it, the vector stays as it is.'),
    ],
    async () => {
      const changes = differences(metadata, parseTyped('The metadata', metadataArea.value));
      if (typedDocument() !== document) {
        await replaceDocument(scope, id, typedDocument(), changes);
      } else if (changes.size) {
        const request = { tenant, points: [{ id, metadata: changes }] };
        const response = await change('POST', `${collectionPath(collection.name)}/points/update`, request);
        if ((await response.json()).updated === 0) throw deletedMeanwhile();
      } else {
        return 'You changed nothing.';
      }
      refresh();
      return 'Saved the point.';
    });
}

/** @type {(scope: Scope, point: Point, refresh: () => unknown) => void} */
export function askDelete({ collection, tenant }, { id }, refresh) {
  const about = 'This deletes its vector, metadata and document, and cannot be undone.';
  ask({ title: `Delete ${format.preview(id, 60)}?`, about, verb: 'Delete for ever', danger: true }, [], async () => {
    const response = await change('POST', `${collectionPath(collection.name)}/points/delete`, { tenant, ids: [id] });
    refresh();
    return (await response.json()).deleted === 0 ? 'The point was gone already.' : 'Deleted the point.';
  });
}

/**
 * Returns the keys whose values differ, with null for those that were removed.
 *
 * @type {(before: ExactObject, after: ExactObject) => ExactObject}
 */
const differences = (before, after) =>
  new Map([...new Set([...before.keys(), ...after.keys()])]
    .filter((name) => stringify(before.get(name) ?? null) !== stringify(after.get(name) ?? null))
    .map((name) => [name, after.get(name) ?? null]));

/**
 * Only an upsert changes a document, and it replaces the whole point. So the rest is read again just before.
 *
 * @type {(scope: Scope, id: string, document: string, changes: ExactObject) => Promise<void>}
 */
async function replaceDocument(scope, id, document, changes) {
  const { collection, tenant } = scope;
  const present = await loadPoint(scope, id);
  if (!present) throw deletedMeanwhile();
  const point = {
    id,
    document: document || undefined,
    // JSON.stringify would drop the sign of a negative zero.
    vector: collection.embedder && document
      ? undefined
      : present.vector?.map((value) => (Object.is(value, -0) ? new ExactNumber('-0.0') : value)),
    metadata: new Map([...(present.metadata ?? []), ...changes]),
    expiresAt: present.expiresAt,
  };
  await change('POST', `${collectionPath(collection.name)}/points`, { tenant, points: [point] });
}

const deletedMeanwhile = () => new Error('Nothing was saved, because the point has been deleted meanwhile');
