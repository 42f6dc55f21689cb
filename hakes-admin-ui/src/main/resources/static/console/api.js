// Every request of the console. Paths are relative to the page, so that it also works under a proxy's prefix.

import { parseExact, stringify } from './json.js';

/** @import {Job} from './types.js' */
/** @typedef {Record<string, unknown>} Body */

const KEY = 'hakes.key';

/** Longer than a gateway waits for a worker, so that the server's own explanation arrives if there is one. */
const TIMEOUT_MS = 120_000;

/** The key lasts as long as the tab. `refused` is fired when the server wants another. */
export const key = Object.assign(new EventTarget(), {
  get: () => sessionStorage.getItem(KEY),
  set: (/** @type {string} */ value) => sessionStorage.setItem(KEY, value),
  forget: () => sessionStorage.removeItem(KEY),
});

/** A request that failed. */
export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {number} status 0 if no answer came
   * @param {string} [code] the server's own, which an answer from a proxy lacks
   */
  constructor(message, status, code) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

/** @type {(error: unknown, code: string) => boolean} */
export const hasCode = (error, code) => error instanceof ApiError && error.code === code;

/**
 * Tells whether the same request may succeed later.
 *
 * @param {unknown} error
 */
export const isTemporary = (error) =>
  error instanceof ApiError && (error.status === 0 || error.status === 429 || error.status >= 500);

/** @param {string} name */
export const collectionPath = (name) => `v1/collections/${encodeURIComponent(name)}`;

/**
 * Throws the server's own explanation of a refusal.
 *
 * @param {string} method
 * @param {string} path
 * @param {Body | Blob} [body] the browser streams a blob from its file
 * @param {AbortSignal} [signal] takes the place of the timeout
 */
export async function send(method, path, body, signal = AbortSignal.timeout(TIMEOUT_MS)) {
  const usedKey = key.get();
  const headers = new Headers(usedKey ? { Authorization: `Bearer ${usedKey}` } : {});
  if (body) headers.set('Content-Type', body instanceof Blob ? 'application/octet-stream' : 'application/json');
  if (body instanceof Blob && (await isGzip(body))) headers.set('Content-Encoding', 'gzip');
  const request = { method, headers, body: body instanceof Blob ? body : body && stringify(body), signal };
  const response = await fetch(path, request).catch(noAnswer);
  if (response.ok) return response;
  if (response.status === 401 && usedKey === key.get()) key.dispatchEvent(new Event('refused'));
  const { detail, code } = (await response.json().catch(() => null)) ?? {};
  throw new ApiError(detail ?? `The server, or a proxy before it, answered ${response.status}`, response.status, code);
}

/** @type {(path: string, signal?: AbortSignal) => Promise<any>} */
export const get = async (path, signal) => (await send('GET', path, undefined, signal)).json().catch(noAnswer);

/**
 * Sends a POST that changes nothing.
 *
 * @type {(path: string, body: Body, signal?: AbortSignal) => Promise<any>}
 */
export const read = async (path, body, signal) => (await send('POST', path, body, signal)).json().catch(noAnswer);

/**
 * The same for an answer with a list whose items hold users' JSON, which is read exactly.
 *
 * @param {string} path
 * @param {Body} body
 * @param {[list: string, member: string]} place where that JSON is, such as the `metadata` of each of the `points`
 * @param {AbortSignal} [signal]
 */
export async function readExactly(path, body, [list, member], signal) {
  const text = await (await send('POST', path, body, signal)).text().catch(noAnswer);
  const answer = JSON.parse(text);
  for (const [i, item] of parseExact(text).get(list).entries()) answer[list][i][member] = item.get(member);
  return answer;
}

/**
 * Sends a request that changes something. If the server's answer is lost, so is the knowledge of its outcome.
 *
 * @type {typeof send}
 */
export const change = (method, path, body, signal) =>
  send(method, path, body, signal).catch((error) => {
    if (!isTemporary(error) || error.code) throw error;
    throw new Error(`${error.message}. The change may have been made, so check before you repeat it`);
  });

/**
 * Yields a job each time that it changes, until it is over. EventSource would be simpler, but cannot send a key.
 *
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<Job>}
 */
export async function* watchJob(id, signal) {
  const { body } = await send('GET', `v1/jobs/${id}/events`, undefined, signal);
  const reader = /** @type {ReadableStream} */ (body).pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinished + chunk.value).split('\n');
    unfinished = lines.pop() ?? '';
    yield* lines.filter((line) => line.startsWith('data:')).map((line) => JSON.parse(line.slice('data:'.length)));
  }
}

/** @type {(error: Error) => never} */
function noAnswer({ name }) {
  const messages = /** @type {Record<string, string>} */ ({
    TimeoutError: 'The server does not answer',
    SyntaxError: 'The answer is not JSON, and may have come from a proxy',
  });
  throw new ApiError(messages[name] ?? 'The server cannot be reached', 0);
}

/** @param {Blob} file */
async function isGzip(file) {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  return first === 0x1f && second === 0x8b;
}
