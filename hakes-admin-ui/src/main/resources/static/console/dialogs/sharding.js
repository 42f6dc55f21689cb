import { h } from '../ui/dom.js';
import { field, numberIn, numberInput, select } from '../ui/forms.js';

/** @import {Sharding} from '../types.js' */

/**
 * The fields that say how a collection is spread over the workers.
 *
 * @param {Sharding | undefined} present nothing for a collection that is yet to be restored
 */
export function shardingFields(present) {
  const policy = select([['id', 'id: spread evenly'], ['ivf', 'ivf: keep neighbours together']], present?.policy);
  if (!present) policy.prepend(h('option', { value: '', selected: true }, 'As in the backup'));
  const number = (/** @type {number | undefined} */ value) =>
    numberInput({ value, placeholder: value ?? 'all with workers' });
  const [shards, groups] = [number(present?.refineShards), number(present?.filterGroups)];
  return {
    element: [
      field('Shard policy', policy),
      h('div', { class: 'pair' }, field('Refine shards', shards), field('Filter groups', groups)),
    ],
    /** Returns the parts that the user set or changed. */
    changed() {
      const typed = { policy: policy.value, refineShards: numberIn(shards), filterGroups: numberIn(groups) };
      return Object.fromEntries(Object.entries(typed)
        .filter(([part, value]) => value && value !== present?.[/** @type {keyof Sharding} */ (part)]));
    },
  };
}
