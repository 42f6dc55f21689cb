import { change, collectionPath, get } from '../api.js';
import { loadAliases } from '../pages/aliases.js';
import { ask } from '../ui/dialog.js';
import { h, patch } from '../ui/dom.js';
import * as format from '../ui/format.js';
import { field, input } from '../ui/forms.js';

/** @type {(name: string, dropped: () => unknown) => void} */
export function askDrop(name, dropped) {
  const typed = input({ required: true });
  const points = h('span', {}, 'points');
  const aliases = h('p', { class: 'warning' }, 'Any aliases of it are removed too.');

  // The dialog is true without these details, and a collection that cannot be described must still be droppable.
  get(collectionPath(name)).then(({ count }) => {
    if (count != null) patch(points, format.counted(count, 'point'));
  }, () => {});
  loadAliases().then((all) => {
    const own = all.filter(({ collection }) => collection === name).map(({ alias }) => alias);
    aliases.hidden = !own.length;
    patch(aliases, `Its ${own.length > 1 ? 'aliases are' : 'alias is'} removed too: ${format.some(own)}.`);
  }, () => {});

  const about = ['This deletes its ', points, ' and its index, ends its jobs, and cannot be undone.'];
  ask(
    { title: `Drop ${name}?`, about, verb: 'Drop for ever', danger: true },
    [aliases, field('Name', typed, `Type ${name} to confirm.`)],
    async () => {
      if (typed.value !== name) throw new Error('That is not its name');
      await change('DELETE', collectionPath(name));
      dropped();
      return `Dropped ${name}.`;
    });
}
