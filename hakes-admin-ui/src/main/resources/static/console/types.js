// The parts of the API's answers that the console reads. docs/openapi.yaml describes each field.

/**
 * @typedef {object} Collection
 * @property {string} name
 * @property {number} dimension
 * @property {string} metric
 * @property {string | null} embedder
 * @property {{language: string, state: 'building' | 'ready'} | null} text
 * @property {number | null} count
 * @property {number} targetRecall
 * @property {Measurement | null} measuredRecall
 * @property {number | null} activeParameters
 * @property {{filterBytes: number, refineBytes: number, tombstones: number} | null} size
 * @property {{policy: string, filterGroups: number, refineShards: number}} sharding
 * @property {{state: 'exact' | 'building' | 'ready', tuned: boolean, autoMaintain: boolean, buildThreshold: number,
 *     partitions: number | null, reducedDimension: number | null}} index
 */

/** @typedef {{at: string, recall: number, low: number, high: number, target: number, samples: number}} Measurement */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {'build' | 'train' | 'tune' | 'checkpoint'} type
 * @property {string} collection
 * @property {'queued' | 'running' | 'succeeded' | 'failed' | 'cancelled'} state
 * @property {number} progress
 * @property {string | null} phase
 * @property {string} reason
 * @property {string | null} error
 * @property {string} createdAt
 * @property {string | null} finishedAt
 * @property {JobResult | null} result
 */

/**
 * @typedef {Partial<{built: boolean, partitions: number, points: number, version: number, activated: boolean,
 *     validationRecall: number, baselineRecall: number, queries: number, reason: string, losses: Loss[]}>} JobResult
 */

/** @typedef {{epoch: number, training: number, validation: number}} Loss */

/** @typedef {{nprobe: number, candidates: number}} Tuning */

/**
 * @typedef {object} Version
 * @property {number} version
 * @property {'base' | 'learned'} kind
 * @property {boolean} active
 * @property {string} createdAt
 * @property {number | null} validationRecall
 * @property {number | null} baselineRecall
 * @property {{queries: number, realQueries: boolean,
 *     steps: {k: number, recall: number, cost: number, tuning: Tuning}[]} | null} curve
 */

/**
 * Unlike the API's, its metadata values are JSON text, in which every number is as the server wrote it.
 *
 * @typedef {{id: string, score?: number, document?: string, metadata: [string, string][]}} Point
 */

/**
 * @typedef {{tuning: Tuning | null, codesScanned: number, candidates: number, filterMillis: number,
 *     refineMillis: number}} Explanation
 */

/** @typedef {{hits: Point[], explanation: Explanation}} Answer */

/**
 * @typedef {{role: 'gateway' | 'filter' | 'refine', group?: number, shard?: number, address: string, ready: boolean,
 *     lag: number, points: number, bytes: number, kernel: string, problem?: string}} ClusterNode
 */

export {};
