// The parts of the API's answers that the console reads. docs/openapi.yaml describes each field.

/** @import {ExactObject} from './json.js' */

/**
 * @typedef {object} Collection
 * @property {string} id
 * @property {string} name
 * @property {string[]} jobIds
 * @property {number} dimension
 * @property {string} metric
 * @property {string | null} embedder
 * @property {{language: string, state: 'building' | 'ready'} | null} text
 * @property {boolean} multiTenant
 * @property {number | null} ttlSeconds
 * @property {number | null} count
 * @property {number} targetRecall
 * @property {Measurement | null} measuredRecall
 * @property {number | null} activeParameters
 * @property {{filterBytes: number, refineBytes: number, tombstones: number} | null} size
 * @property {Sharding} sharding
 * @property {{state: 'exact' | 'building' | 'ready', tuned: boolean, autoMaintain: boolean, buildThreshold: number,
 *     partitions: number | null, reducedDimension: number | null}} index
 */

/** @typedef {{policy: string, filterGroups: number, refineShards: number}} Sharding */

/** @typedef {{alias: string, collection: string}} Alias */

/** @typedef {{at: string, recall: number, low: number, high: number, target: number, samples: number}} Measurement */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {'build' | 'train' | 'tune' | 'checkpoint' | 'erase'} type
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
 *     validationRecall: number, baselineRecall: number, queries: number, reason: string, losses: Loss[],
 *     skipped: string, notActivated: string, deleted: number}>} JobResult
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
 * @typedef {{id: string, score?: number, vectorScore?: number, keywordScore?: number, document?: string,
 *     metadata?: ExactObject, vector?: number[], expiresAt?: string}} Point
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

/** @typedef {{kind: string, collection?: string, effect: string, detail: string}} Problem */

/** @typedef {{searches: number, writes: number, searchSeconds: number, writeSeconds: number}} Traffic */

/**
 * @typedef {{status: 'healthy' | 'degraded' | 'unavailable', problems: Problem[], nodes: ClusterNode[],
 *     version: string, traffic: Traffic}} Cluster
 */

/** @typedef {'read' | 'write' | 'admin'} Access */

/**
 * What a key may do.
 *
 * @typedef {{name: string, access: Access, collections?: string[], tenant?: string, expiresAt?: string,
 *     requestsPerSecond?: number, managesKeys?: boolean}} Grant
 */

/** @typedef {Grant & {id: string, createdAt: string}} StoredKey */

export {};
