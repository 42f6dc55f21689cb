// Starts jobs and follows them. Polling finds the jobs, whoever started them; events then bring their progress.

import { collectionPath, get, watchJob } from '../api.js';
import { askActivate, askBuild, askTrain, askTune } from '../dialogs/jobs.js';
import { h } from '../ui/dom.js';
import { live } from '../ui/live.js';
import { changeButton } from '../ui/widgets.js';
import { jobCard, jobsCard, loadJobs } from './jobs.js';
import { curvesCard, versionsCard } from './versions.js';

/** @import {Tab} from './frame.js' */
/** @import {Collection, Job, Version} from '../types.js' */
/** @import {Live} from '../ui/live.js' */

/** @type {Tab} */
export function trainingTab({ collection: { name } }, _query, signal) {
  /** @type {Map<string, Job>} the latest event of each job that is being followed */
  const followed = new Map();
  /** @type {string | undefined} the job that the user picked */
  let picked;
  let k = 10;

  /** @type {(attempt: AbortSignal) => Promise<{collection: Collection, versions: Version[], jobs: Job[]}>} */
  async function load(attempt) {
    const { collection, jobs } = await loadJobs(name, attempt);
    const { parameters } = await get(`${collectionPath(name)}/parameters`, attempt);
    jobs.filter((job) => !job.finishedAt && !followed.has(job.id)).forEach(follow);
    return { collection, versions: parameters, jobs };
  }

  /** @param {Job} job */
  async function follow(job) {
    followed.set(job.id, job);
    try {
      for await (const now of watchJob(job.id, signal)) {
        if (now.finishedAt) {
          await view.refresh();
        } else {
          followed.set(job.id, now);
          view.redraw();
        }
      }
    } catch {
      // The next poll shows what is wrong, or follows the job again.
    }
    followed.delete(job.id);
  }

  function started() {
    picked = undefined;
    view.refresh();
  }

  /** @type {Live} */
  const view = live(signal, load, ({ collection, versions, jobs: polled }) => {
    const jobs = polled.map((job) => (job.finishedAt ? job : (followed.get(job.id) ?? job)));
    const indexJobs = jobs.filter((job) => job.type !== 'checkpoint' && job.type !== 'erase');
    const running = indexJobs.find((job) => !job.finishedAt);
    const shown = jobs.find((job) => job.id === picked) ?? indexJobs[0];
    return [
      toolbar(collection, running !== undefined, started),
      h('div', { class: 'pair' },
        jobCard(shown, view.refresh),
        curvesCard(versions, k, (chosen) => {
          k = chosen;
          view.redraw();
        })),
      versions.length > 0 && versionsCard(versions, collection.targetRecall, k, (version) =>
        askActivate(name, version, running, view.refresh)),
      jobs.length > 0 && jobsCard(jobs, shown, (job) => {
        picked = job.id;
        view.redraw();
      }),
    ];
  });
  return view.element;
}

/** @type {(collection: Collection, busy: boolean, started: () => void) => HTMLElement} */
function toolbar(collection, busy, started) {
  const built = collection.activeParameters != null;
  return h('div', { class: 'spread' },
    h('span', { class: 'muted' }, collection.index.autoMaintain
      ? 'The server starts these jobs when they are needed. Searches and writes go on meanwhile.'
      : 'Automatic maintenance is off: jobs start only by hand. Searches and writes go on meanwhile.'),
    h('div', { class: 'row' },
      changeButton('admin', 'Build', () => askBuild(collection, started), built ? '' : 'primary', busy),
      changeButton('admin', 'Tune', () => askTune(collection, started), '', busy || !built),
      changeButton('admin', 'Train', () => askTrain(collection, started), built ? 'primary' : '', busy || !built)));
}
