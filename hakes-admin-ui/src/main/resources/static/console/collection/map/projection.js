// Lays vectors out in two dimensions with t-SNE (van der Maaten and Hinton, 2008). Neighbours stay together; the sizes
// of clusters and the gaps between them mean little. A sample is small, so every pair's repulsion is computed exactly.

/** @typedef {[x: number, y: number]} Position each from 0 to 1 */
/** @typedef {{index: number, distance: number}} Neighbour the distance is squared */

const PERPLEXITY = 20;
const STEPS = 400;

/** For so many steps the attraction is this many times stronger, which lets clusters form before they spread. */
const EARLY_STEPS = 100;
const EARLY_EXAGGERATION = 6;

/**
 * Returns a vector whose Euclidean distances to others follow the collection's metric. A dot product is not a distance,
 * so such a collection is mapped by direction, as one with the cosine is.
 *
 * @type {(vector: number[], metric: string) => Float64Array}
 */
export function forDistances(vector, metric) {
  const length = metric === 'l2' ? 1 : Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0)) || 1;
  return Float64Array.from(vector, (value) => value / length);
}

/** @type {(vectors: Float64Array[]) => Position[]} */
export function project(vectors) {
  const count = vectors.length;
  const perplexity = Math.max(1, Math.min(PERPLEXITY, (count - 1) / 3));
  const links = vectors.map((vector, i) =>
    affinities(nearest(vector, vectors, 3 * PERPLEXITY + 1).filter(({ index }) => index !== i), perplexity));

  // The x and y of point i are at 2i and 2i + 1. They start on a small spiral, so that the layout is repeatable.
  const at = Float64Array.from({ length: 2 * count }, (_, c) =>
    1e-2 * Math.sqrt((c >> 1) / count) * Math.cos(2.4 * (c >> 1) - (c & 1) * Math.PI / 2));
  const velocity = new Float64Array(at.length);
  const gains = new Float64Array(at.length).fill(1);
  const learningRate = count / EARLY_EXAGGERATION;
  for (let step = 0; step < STEPS && count > 1; step++) {
    const early = step < EARLY_STEPS;
    const force = forces(at, links, early ? EARLY_EXAGGERATION : 1);
    for (let c = 0; c < at.length; c++) {
      gains[c] = force[c] * velocity[c] > 0 ? gains[c] + 0.2 : Math.max(0.01, 0.8 * gains[c]);
      velocity[c] = (early ? 0.5 : 0.8) * velocity[c] + learningRate * gains[c] * force[c];
      at[c] += velocity[c];
    }
  }
  const [xs, ys] = [0, 1].map((axis) => toUnitRange(at.filter((_, c) => (c & 1) === axis)));
  return xs.map((x, i) => [x, ys[i]]);
}

/**
 * Places a vector that is not in the sample: beside its nearest neighbour there, a little toward the next.
 *
 * @type {(vector: Float64Array, vectors: Float64Array[], positions: Position[]) => Position}
 */
export function place(vector, vectors, positions) {
  const [first, second = first] = nearest(vector, vectors, 2).map(({ index }) => positions[index]);
  const share = Math.min(0.4, 0.02 / Math.hypot(second[0] - first[0], second[1] - first[1]));
  return [first[0] + share * (second[0] - first[0]), first[1] + share * (second[1] - first[1])];
}

/** @type {(vector: Float64Array, vectors: Float64Array[], count: number) => Neighbour[]} */
function nearest(vector, vectors, count) {
  const all = vectors.map((other, index) => {
    let distance = 0;
    for (let c = 0; c < vector.length; c++) distance += (vector[c] - other[c]) ** 2;
    return { index, distance };
  });
  return all.sort((a, b) => a.distance - b.distance).slice(0, count);
}

/**
 * Weighs a point's neighbours with a Gaussian, whose width is found by bisection to give the perplexity.
 *
 * @type {(neighbours: Neighbour[], perplexity: number) => {index: number, weight: number}[]}
 */
function affinities(neighbours, perplexity) {
  const gaps = toUnitRange(neighbours.map(({ distance }) => distance));
  let [low, high] = [-10, 30];
  /** @type {number[]} */
  let weights = [];
  while (high - low > 0.01) {
    const logPrecision = (low + high) / 2;
    const raw = gaps.map((gap) => Math.exp(-(2 ** logPrecision) * (gap - gaps[0])));
    const sum = raw.reduce((all, each) => all + each, 0);
    weights = raw.map((each) => each / sum);
    const entropy = -weights.reduce((all, each) => all + (each && each * Math.log(each)), 0);
    if (entropy > Math.log(perplexity)) low = logPrecision;
    else high = logPrecision;
  }
  return neighbours.map(({ index }, i) => ({ index, weight: weights[i] }));
}

/**
 * Returns the negative gradient, but for a constant factor: neighbours attract each other, and all points repel.
 *
 * @type {(at: Float64Array, links: {index: number, weight: number}[][], exaggeration: number) => Float64Array}
 */
function forces(at, links, exaggeration) {
  const force = new Float64Array(at.length);
  let total = 0;
  for (let a = 0; a < at.length; a += 2) {
    for (let b = a + 2; b < at.length; b += 2) {
      const dx = at[a] - at[b];
      const dy = at[a + 1] - at[b + 1];
      const closeness = 1 / (1 + dx * dx + dy * dy);
      const push = closeness * closeness;
      total += 2 * closeness;
      force[a] += push * dx;
      force[a + 1] += push * dy;
      force[b] -= push * dx;
      force[b + 1] -= push * dy;
    }
  }
  for (let c = 0; c < force.length; c++) force[c] /= total;
  for (let a = 0; a < at.length; a += 2) {
    for (const { index, weight } of links[a / 2]) {
      const b = 2 * index;
      const dx = at[a] - at[b];
      const dy = at[a + 1] - at[b + 1];
      const pull = (exaggeration * weight) / at.length / (1 + dx * dx + dy * dy);
      force[a] -= pull * dx;
      force[a + 1] -= pull * dy;
      force[b] += pull * dx;
      force[b + 1] += pull * dy;
    }
  }
  return force;
}

/** @param {number[] | Float64Array} values */
function toUnitRange(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return [...values].map((value) => (high > low ? (value - low) / (high - low) : 0.5));
}
