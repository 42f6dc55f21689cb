// Picks the page for the address's fragment, and runs the top bar.

import { currentAddress, keepScrollPosition } from './address.js';
import { key } from './api.js';
import { collectionPage } from './collection/frame.js';
import { aliasesPage } from './pages/aliases.js';
import { clusterPage } from './pages/cluster.js';
import { collectionsPage } from './pages/collections.js';
import { healthBanner, statusBadge } from './pages/health.js';
import { accessBadge, keysPage } from './pages/keys.js';
import { signInPage } from './pages/sign-in.js';
import { session, startSession } from './session.js';
import { closeDialogs } from './ui/dialog.js';
import { h, patch } from './ui/dom.js';
import { empty, loading } from './ui/widgets.js';

const THEME = 'hakes.theme';
const THEMES = ['auto', 'light', 'dark'];
const PAGES = new Map(
  Object.entries({ collections: collectionsPage, aliases: aliasesPage, keys: keysPage, cluster: clusterPage }));

const element = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** Aborted when the page is left, which ends its polling and its streams. */
let visit = new AbortController();

/** Aborted while there is no key that the server accepts. */
let signedIn = new AbortController();

/** Pages depend on what the key may do, so none is shown until the server has said. */
let awaitsGrant = false;

/** @param {(signal: AbortSignal) => Node} page */
function show(page) {
  visit.abort();
  visit = new AbortController();
  closeDialogs();
  element('main').replaceChildren(page(visit.signal));
  document.title = `${document.querySelector('h1')?.textContent ?? 'Console'} · HAKES`;
  (document.querySelector('main [autofocus]') ? element('main [autofocus]') : element('main')).focus({
    preventScroll: true,
  });
  keepScrollPosition(visit.signal);
  showSession();
}

function route() {
  if (signedIn.signal.aborted) return;
  const { path, query } = currentAddress();
  const [, first, name, tab] = path.split('/');
  const section = first || 'collections';
  for (const link of document.querySelectorAll('.bar nav a')) {
    link.ariaCurrent = link.getAttribute('data-section') === section ? 'page' : null;
  }
  awaitsGrant = !session.grant;
  show((signal) => {
    if (awaitsGrant) return loading();
    if (section === 'collections' && name) return collectionPage(name, tab, query, signal);
    return PAGES.get(section)?.(query, signal)
      ?? empty('There is no such page', h('a', { href: '#/' }, 'See the collections'));
  });
}

function showSession() {
  const active = !signedIn.signal.aborted;
  element('#forget').hidden = !key.get();
  patch(element('#status'), active && statusBadge());
  patch(element('#access'), active && accessBadge());
  patch(element('#health'), active && healthBanner());
}

function connect() {
  signedIn.abort();
  signedIn = new AbortController();
  startSession(signedIn.signal);
  route();
}

/** @param {string} theme */
function useTheme(theme) {
  document.documentElement.dataset.theme = theme;
  element('#theme').textContent = `Theme: ${theme}`;
  element('#theme').onclick = () => {
    const next = THEMES[(THEMES.indexOf(theme) + 1) % THEMES.length];
    localStorage.setItem(THEME, next);
    useTheme(next);
  };
}

key.addEventListener('refused', () => {
  // Requests that were under way are refused too, and must not clear what is being typed.
  if (signedIn.signal.aborted) return;
  signedIn.abort();
  const wasWrong = key.get() !== null;
  key.forget();
  show(() => signInPage(wasWrong, connect));
});
session.addEventListener('change', () => (awaitsGrant && session.grant ? route() : showSession()));
element('#forget').onclick = () => {
  key.forget();
  connect();
};
history.scrollRestoration = 'manual';
addEventListener('hashchange', route);
useTheme(localStorage.getItem(THEME) ?? THEMES[0]);
connect();
