// How to fill an empty collection.

import { collectionPath } from '../api.js';
import { curl, hakes, keyHint, serverUrl } from '../commands.js';
import { h } from '../ui/dom.js';
import { card, copyable } from '../ui/widgets.js';

/** @import {Scope} from './frame.js' */

const DOCUMENT = 'My first point';

/** @param {Scope} scope */
export function gettingStarted({ collection, tenant: chosen }) {
  const { name, dimension, embedder, multiTenant } = collection;
  const tenant = multiTenant ? (chosen ?? 'acme') : undefined;
  const point = { id: 'first', document: DOCUMENT, metadata: { source: 'console' }, vector: embedder ? undefined : [] };
  // The shell fills in the vector, which is the last thing in the body and could be thousands of numbers long.
  const upsert = curl(`${collectionPath(name)}/points`, { tenant, points: [point] })
    .replace(/\[]}]}'$/, () => `['"$(seq ${dimension} | paste -sd, -)"']}]}'`);
  const file = embedder ? 'texts.jsonl' : 'vectors.parquet';
  const options = [...(embedder ? ['--embedder', embedder] : []), ...(tenant ? [`--tenant=${tenant}`] : [])];
  const python = [
    'from hakes import Hakes, Point',
    '',
    `points = Hakes(${JSON.stringify(serverUrl())}).collection("${name}"${
      tenant ? `, tenant=${JSON.stringify(tenant)}` : ''})`,
    `points.upsert([Point("first", ${embedder ? '' : `[1.0] * ${dimension}, `}document="${DOCUMENT}")])`,
  ];
  return card({ title: 'It has no points yet', aside: keyHint(), kind: 'getting-started' },
    copyable('Load a file', hakes('import', name, file, ...options)),
    h('p', { class: 'muted' }, embedder
      ? 'It can be CSV, JSON, Parquet or Arrow, with a column of texts.'
      : `It can be Parquet, CSV, JSON, Arrow, NumPy or HDF5, with vectors of ${dimension} numbers.`),
    copyable('Write one point', upsert),
    copyable('From Python', python.join('\n')));
}
