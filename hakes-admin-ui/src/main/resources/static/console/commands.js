// Commands for the user to copy. They have this server's address, and name the key's variable, never the key.

import { key } from './api.js';
import { stringify } from './json.js';

/** The address by which the browser reaches the server, with a proxy's prefix. */
export const serverUrl = () => new URL('.', location.href).href.replace(/\/$/, '');

/** @param {string} word */
const quote = (word) => (/^[\w.:/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** @param {string[]} words */
export const hakes = (...words) => ['hakes', ...words, '--url', serverUrl()].map(quote).join(' ');

/** @type {(path: string, body: Record<string, unknown>) => string} */
export const curl = (path, body) =>
  [
    `curl ${quote(`${serverUrl()}/${path}`)}`,
    ...(key.get() ? ['-H "Authorization: Bearer $HAKES_API_KEY"'] : []),
    "-H 'Content-Type: application/json'",
    `-d ${quote(stringify(body))}`,
  ].join(' \\\n  ');

/** What else a command needs, or nothing. */
export const keyHint = () => key.get() && 'Set HAKES_API_KEY to your key first.';
