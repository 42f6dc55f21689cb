// The map's picture. It is one stop for the Tab key, within which the arrow keys move from point to point.

import { patch, svg } from '../../ui/dom.js';

/** @import {Position} from './projection.js' */
/** @typedef {{id: string, position: Position, color: string, rank?: number}} Dot a search's hit has a rank */

/** How far from a dot a click or a tap may land. */
const REACH_PIXELS = 24;
const MOST_NUMBERED = 20;
const HIT_RADIUS = 9;
const DIRECTIONS = new Map(
  Object.entries({ ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }));

/**
 * @param {(id: string) => void} select
 * @param {(id: string) => void} open
 */
export function createPlot(select, open) {
  /** @type {Dot[]} */
  let dots = [];
  /** @type {Dot | undefined} */
  let selected;

  /** @param {MouseEvent} event */
  function onclick({ clientX, clientY }) {
    const box = element.getBoundingClientRect();
    choose(({ position: [x, y] }) => {
      const distance = Math.hypot(box.left + percent(x) * box.width / 100 - clientX,
        box.top + percent(y) * box.height / 100 - clientY);
      return distance <= REACH_PIXELS ? distance : Infinity;
    });
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.key === 'Enter' && selected) open(selected.id);
    const direction = DIRECTIONS.get(event.key);
    if (!direction || event.altKey) return;
    event.preventDefault();
    const [fromX, fromY] = selected?.position ?? [0.5, 0.5];
    choose(({ position: [x, y] }) => {
      const ahead = (x - fromX) * direction[0] + (y - fromY) * direction[1];
      const aside = Math.abs((x - fromX) * direction[1] + (y - fromY) * direction[0]);
      return ahead > 0 || !selected ? Math.abs(ahead) + 2 * aside : Infinity;
    });
  }

  /** @param {(dot: Dot) => number} cost */
  function choose(cost) {
    const costs = dots.map(cost);
    const least = costs.reduce((a, b) => Math.min(a, b), Infinity);
    if (least < Infinity) select(dots[costs.indexOf(least)].id);
  }

  const element = svg('svg', {
    class: 'map',
    tabindex: 0,
    role: 'application',
    'aria-label': 'Map of the points. The arrow keys select one, and Enter opens it.',
    onclick,
    onkeydown,
  });

  /** @type {(all: Dot[], selectedId: string | null) => void} */
  function draw(all, selectedId) {
    // The best hit is drawn last, and so on top.
    const found = all.filter(({ rank }) => rank).sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0));
    const box = element.getBoundingClientRect();
    const hits = [...apart(found.slice(0, MOST_NUMBERED), box), ...found.slice(MOST_NUMBERED)].reverse();
    dots = [...hits, ...all.filter(({ rank }) => !rank)];
    selected = dots.find(({ id }) => id === selectedId);
    patch(element, [
      svg('g', { class: hits.length ? 'sample dimmed' : 'sample' },
        all.filter(({ rank }) => !rank).map((dot) => circle(dot, `color-${dot.color}`, 3.5))),
      svg('g', {}, hits.map((dot) => {
        const [x, y] = dot.position.map((value) => `${percent(value)}%`);
        const numbered = (dot.rank ?? 0) <= MOST_NUMBERED;
        return [
          circle(dot, `hit color-${dot.color}`, numbered ? HIT_RADIUS : 4),
          numbered && svg('text', { x, y, dy: 3.5 }, dot.rank),
        ];
      })),
      selected && circle(selected, 'selected', 13),
    ]);
  }

  return { element, draw };
}

/**
 * Hits are neighbours, so their marks would cover each other. Each moves along a spiral to the first free place.
 *
 * @type {(hits: Dot[], box: DOMRect) => Dot[]}
 */
function apart(hits, { width, height }) {
  /** @type {Dot[]} */
  const placed = [];
  const isFree = (/** @type {Position} */ [x, y]) =>
    Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)) <= 0.51 && placed.every(({ position }) =>
      Math.hypot((position[0] - x) * width, (position[1] - y) * height) > 2.3 * HIT_RADIUS);
  for (const hit of hits) {
    const spiral = Array.from({ length: 400 }, (_, i) => /** @type {Position} */ ([
      hit.position[0] + (0.3 * i * Math.cos(i)) / width,
      hit.position[1] + (0.3 * i * Math.sin(i)) / height,
    ]));
    placed.push({ ...hit, position: spiral.find(isFree) ?? hit.position });
  }
  return placed;
}

/** @param {number} share */
const percent = (share) => 4 + 92 * share;

/** @type {(dot: Dot, kind: string, r: number) => SVGElement} */
const circle = ({ id, position: [x, y] }, kind, r) =>
  svg('circle', { class: kind, r, cx: `${percent(x)}%`, cy: `${percent(y)}%` }, svg('title', {}, id));
