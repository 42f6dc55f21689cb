# Laid over the document that springdoc derives; see ApiDescription. A test fails if anything is left undescribed.

# Better names for schemas. Any other loses the "View" that ends its Java name.
x-names:
  Create: CreateCollectionRequest
  Patch: ChangeCollectionRequest
  Upsert: UpsertRequest
  Update: UpdateRequest
  Delete: DeleteRequest
  Get: GetRequest
  Scroll: ScrollRequest
  Count: CountRequest
  Batch: BatchSearchRequest
  Hits: SearchResult
  Results: BatchSearchResult
  Upserted: UpsertResult
  Written: WriteResult
  Counted: CountResult
  Points: PointList
  Facets: FacetsRequest
  TextOptions: TextIndexRequest
  OrderBy: OrderByRequest
  Stop: EarlyTerminationRequest
  TenantCount: Tenant
  CollectionView: CollectionInfo
  ParameterView: ParameterVersion
  Totals: Traffic

# Fields that mean the same wherever they are.
x-fields:
  consistency: >-
    Which writes the read sees. `session`, the default: all that this gateway has acknowledged. `strong`: all that any
    gateway has. `eventual`: whatever the replica has.
  minSequence: The `sequence` of a write that the read must see, through whichever gateway it was made.
  allowPartial: Answer without a shard or group that cannot be reached, and set `partial`. Otherwise that is a 503.
  partial: Present, and true, if a shard or group was left out.
  sequence: The write's place in the collection's log. Pass it as `minSequence` to read this write anywhere.
  id: 1 to 512 bytes of UTF-8. In a request, a JSON integer stands for its digits.
  ids: Up to 10,000 ids.
  include: The parts of each point to return. The default is `metadata` and `document`, and for `get` also `vector`.
  document: Text of up to 1 MiB that is stored and returned. A text index makes it searchable by keywords.
  dimension: The length of every vector, from 1 to 16,384.
  embedder: The embedder that makes vectors from text for this collection; null if it has none.
  metric: Scores are cosine similarity, dot product or Euclidean distance.
  targetRecall: The share of the true neighbours that a search finds on average, unless it asks otherwise. 0.95 by default.
  autoMaintain: Whether the server builds, trains, tunes, compacts and rebuilds by itself. True by default.
  buildThreshold: The number of points at which the first build starts. 10,000 by default.
  partitions: How many partitions the index has. By default it follows from the number of points.
  reducedDimension: How many dimensions the codes keep. By default it follows from the dimension.
  policy: '`id` spreads full vectors by a hash of the id. `ivf` keeps neighbouring partitions on one shard.'
  refineShards: How many shards hold the full vectors. By default, as many as have workers.
  filterGroups: How many groups the compressed index is split into. By default, as many as have workers.
  nprobe: The most partitions to scan. A filter widens it.
  candidates: How many points the filter stage hands on to be scored exactly.
  kernel: '`vector-` and the register width in bits, or `scalar`.'
  createdAt: When it was made.
  ttlSeconds: >-
    How long a point is kept after its last upsert, unless it has an `expiresAt`. By default, for ever. A change applies
    to the points that have not expired yet, and null in a PATCH removes it.
  expiresAt: From this time on the point is in no answer or count, whatever `ttlSeconds` says. RFC 3339, to the millisecond.
  language: >-
    How documents and queries are cut into terms: `english`, the default, or another of those that the manual lists. `none`
    is for mixed or unknown languages, and handles Chinese and Japanese.
  key: A metadata key, or a dotted path into nested metadata.
  tenant: >-
    1 to 512 bytes of UTF-8. Every call on the points of a `multiTenant` collection names one, or has a key that does. Ids
    are separate for each.
  multiTenant: Whether each point belongs to a tenant. It cannot be changed, and is false by default.
  access: '`write` is `read` and changes to points. `admin` also changes collections, aliases and jobs.'
  requestsPerSecond: Past this rate, each gateway answers 429. A batch counts each of its searches. By default there is no limit.

info:
  title: HAKES
  version: v1
  description: >-
    A vector database that filters on compressed vectors and refines on exact ones. An alias works wherever a
    collection's name does, except to create or drop. An unknown field in a request is a 400; answers may gain fields,
    and their enums values. A body may be sent with `Content-Encoding: gzip`. The limits given here are the defaults.
  license: {name: Apache-2.0, url: 'https://www.apache.org/licenses/LICENSE-2.0'}
# Relative to /v3/api-docs, so that it holds under whatever path a reverse proxy gives the server.
servers: [{url: ../, description: The server that this document came from}]
security: [{key: []}]
tags:
  - {name: collection, description: Collections and their measured recall}
  - {name: point, description: 'Writes, and reads other than by similarity'}
  - {name: search, description: Nearest neighbours}
  - {name: job, description: 'Building, training, tuning, checkpoints and erasure'}
  - {name: tenant, description: The tenants of a collection}
  - {name: key, description: 'Keys that are made at run time, with limits'}
  - {name: parameter, description: Versions of the search parameters}
  - {name: backup, description: Snapshots of whole collections}
  - {name: alias, description: Second names for collections}
  - {name: embedder, description: What turns text into vectors}
  - {name: cluster, description: 'Health, nodes and traffic'}

paths:
  /v1/collections:
    get:
      summary: List the collections
      description: In the order of their names. With no parameters, the answer is the whole list.
  /v1/collections/{name}:
    get: {summary: Show a collection}
    put:
      summary: Create a collection
      description: Safe to repeat. If the name exists with other settings, the answer is a 409.
      responses:
        '200': It was there already, as asked.
        '201':
          description: Created.
          content: {application/json: {schema: {$ref: '#/components/schemas/CollectionInfo'}}}
    patch: {summary: Change a collection's settings}
    delete: {summary: 'Drop a collection, with its points and aliases'}
  /v1/collections/{name}/recall:
    get: {summary: List the measurements of recall}
  /v1/collections/{name}/points:
    post:
      summary: Add or replace points
      description: The batch is checked whole and applied whole, and is durable once answered. Of a repeated id the last wins.
  /v1/collections/{name}/points/update:
    post: {summary: Merge into points' metadata, description: 'A null removes its key, and a list or an object is replaced whole. An absent id is passed over.'}
  /v1/collections/{name}/points/delete:
    post: {summary: Delete points by id or by filter}
  /v1/collections/{name}/points/get:
    post: {summary: Get points by id, description: 'They come in the order asked for, less those that are absent.'}
  /v1/collections/{name}/points/scroll:
    post: {summary: Page through points, description: 'A scroll covers the points that existed at its first page, and none comes twice. One that is not written to meanwhile comes exactly once.'}
  /v1/collections/{name}/points/facets:
    post: {summary: Count the points of each value of a key, description: The counts are exact. A list counts once for each distinct element.}
  /v1/collections/{name}/points/count:
    post: {summary: Count points}
  /v1/collections/{name}/search:
    post:
      summary: Find the nearest points
      description: There are k hits, or as many as match, before `scoreThreshold`. They come closest first, ties by id, unless `diversity` orders them.
  /v1/collections/{name}/search/batch:
    post: {summary: Run several searches}
  /v1/collections/{name}/jobs:
    post:
      summary: Start a job
      description: Searches and writes go on meanwhile. A collection has one `build`, `train` or `tune` at a time; another is a 409.
      responses:
        '200': null
        '202':
          description: Accepted.
          content: {application/json: {schema: {$ref: '#/components/schemas/Job'}}}
  /v1/jobs:
    get: {summary: 'List the jobs under way, and the last hundred'}
  /v1/jobs/{id}:
    get: {summary: Show a job}
    delete: {summary: Cancel a job, description: Does not wait. A running job answers as running and stops soon.}
  /v1/jobs/{id}/events:
    get:
      summary: Follow a job
      responses:
        '200':
          description: Server-sent events, each with the job as JSON for its data, until it is over.
          content: {text/event-stream: {schema: {type: string, items: null}}}
  /v1/collections/{name}/parameters:
    get: {summary: List the versions of the search parameters}
  /v1/collections/{name}/parameters/{version}/activate:
    post: {summary: Search with another version, description: All replicas swap at the same write. Nothing is encoded again.}
  /v1/collections/{name}/backup:
    get:
      summary: Take a backup
      description: The collection as of one write, with its settings and parameters. Writes go on meanwhile.
      responses:
        '200':
          description: The backup. If it fails after its first byte, the connection is broken.
          content: {application/octet-stream: {schema: {type: string, format: binary}}}
  /v1/collections/{name}/restore:
    post:
      summary: Make a collection of a backup
      description: The collection appears when it is whole, or not at all. If the name exists, the answer is a 409.
      parameters: [{name: name, in: path}, {name: policy, in: query}, {name: refineShards, in: query}, {name: filterGroups, in: query}]
      requestBody:
        description: A backup, of any length.
        required: true
        content: {application/octet-stream: {schema: {type: string, format: binary}}}
  /v1/aliases:
    get: {summary: List the aliases}
  /v1/aliases/{alias}:
    put: {summary: 'Point an alias at a collection, in one step'}
    delete: {summary: Remove an alias}
  /v1/collections/{name}/tenants:
    get: {summary: List the tenants, description: In the order of their names. A tenant exists while it has points.}
  /v1/keys:
    get: {summary: List the keys, description: 'Managing keys takes an `admin` key with no limits, on a server that has a key.'}
    post: {summary: Make a key, description: 'Only its hash is stored, so this answer is the only one that shows it.'}
  /v1/keys/{keyId}:
    delete: {summary: Revoke a key, description: This gateway refuses it at once, and every other within five seconds.}
  /v1/keys/self:
    get: {summary: Show what the caller's own key or token allows}
  /v1/keys/backup:
    get: {summary: List the keys with their hashes}
  /v1/keys/restore:
    post: {summary: Add the keys of a backup that are absent, description: That includes any which has been revoked since.}
  /v1/embedders:
    get: {summary: List the embedders that the operator has set up}
  /v1/cluster:
    get:
      summary: Show the health of the service, and its nodes
      description: It answers even while Redis is away, with the nodes as they were last seen.
  /v1/collections/{name}/traffic:
    get: {summary: Show what this gateway has served of a collection}

components:
  securitySchemes:
    key:
      type: http
      scheme: bearer
      description: '`HAKES_API_KEY`, `HAKES_READ_KEY`, a key from `/v1/keys`, or a JSON Web Token. A server without keys needs none.'
  parameters:
    name:
      {name: name, in: path, required: true, example: notes, description: The name of a collection or an alias., schema: {type: string, pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]{0,127}$'}}
    alias:
      {name: alias, in: path, required: true, example: current, description: The alias., schema: {type: string, pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]{0,127}$'}}
    id: {name: id, in: path, required: true, description: The job's id., schema: {type: string}}
    keyId: {name: keyId, in: path, required: true, description: The key's id., schema: {type: string}}
    version: {name: version, in: path, required: true, description: A stored version., schema: {type: integer}}
    limit: {name: limit, in: query, description: 'The most entries on a page; at least 1. By default, all collections or 1,000 tenants.', schema: {type: integer}}
    cursor: {name: cursor, in: query, description: The `nextCursor` of the page before., schema: {type: string}}
    prefix: {name: prefix, in: query, description: Lists only the names that start with this., schema: {type: string}}
    policy: {name: policy, in: query, description: "The shard policy. By default, the backup's.", schema: {type: string, enum: [id, ivf]}}
    refineShards: {name: refineShards, in: query, description: 'By default, as many as have workers.', schema: {type: integer}}
    filterGroups: {name: filterGroups, in: query, description: 'By default, as many as have workers.', schema: {type: integer}}
  responses:
    Problem:
      description: An error. A 429 or a 503 has `Retry-After`.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}

  schemas:
    ServerSentEventJob: null
    Problem:
      type: object
      description: An error, as in RFC 9457.
      required: [status, code, detail]
      properties:
        type: {type: string, description: Always `about:blank`.}
        title: {type: string, description: The name of the status.}
        status: {type: integer, description: The HTTP status.}
        code: {type: string, description: 'Stable, for programs; such as `invalid_request`, `limit_exceeded` or `overloaded`.'}
        detail: {type: string, description: 'For people. It names the field, the point and the limit.'}
        instance: {type: string, description: The path of the request.}
      example:
        type: about:blank
        title: Bad Request
        status: 400
        code: invalid_request
        detail: "points[0] (id 'a'): vector has 2 dimensions, not 3"
        instance: /v1/collections/notes/points
    Vector:
      type: null
      description: Numbers, or base64 of little-endian float32.
      oneOf: [{type: array, items: {type: number, format: float}}, {type: string}]
    Metadata:
      type: object
      additionalProperties: true
      description: An object of strings, 64-bit integers, doubles, booleans, lists and objects; up to 16 deep and 64 KiB.
      example: {lang: en, year: 2024, tags: [tea, guide]}
    # Optional lists and maps are nullable, or generated clients would send them empty, which means something else.
    Filter:
      type: object
      nullable: true
      additionalProperties: true
      description: >-
        Metadata keys or dotted paths, each with a value or with operators among `$eq $ne $gt $gte $lt $lte $in $nin $prefix
        $exists`; `$id`, with `$eq $ne $in $nin $prefix`; `$text`, with words that the document must all have; and `$and`, `$or` and `$not`. Several keys must all hold. A list
        matches if any element does. In a range, two RFC 3339 date-times compare as instants.
      example: {lang: en, year: {$gte: 2020}}

    CreateCollectionRequest:
      description: '`dimension` and `metric` are required, unless there is an `embedder`.'
      properties:
        embedder: >-
          The name of an embedder, which then makes the vectors of points and queries that bring only text. The dimension
          is its model's, and the metric is cosine by default.
      example: {dimension: 3, metric: cosine}
    ChangeCollectionRequest:
      properties: {ttlSeconds: {nullable: true}}
      example: {targetRecall: 0.99}
    CollectionList:
      properties:
        collections: By name.
        unavailable: The names of the collections whose logs cannot be read, each with the reason.
        nextCursor: {description: Null on the last page., nullable: true}
    CollectionInfo:
      properties:
        name: Its name.
        id: Tells it from any earlier or later collection of the same name. It is opaque.
        jobIds: Its own among the listed jobs, oldest first. Those of a dropped collection of the same name are left out.
        ttlSeconds: {nullable: true}
        embedder: {nullable: true}
        count: {description: Its points; null while no filter worker answers., nullable: true}
        activeParameters: {description: The version of the search parameters in use; null before the build., nullable: true}
    Index:
      properties:
        state: '`exact` before the first build, and `building` during any.'
        tuned: Whether the active parameters have a measured recall curve. Until then, searches use a generous guess.
        partitions: {nullable: true}
        reducedDimension: {nullable: true}
    TextIndexRequest: {description: Turns the keyword index on. A collection that has points builds it while it serves.}
    TextIndex:
      description: The keyword index; null if there is none.
      nullable: true
      properties: {state: 'While it is `building`, keyword searches use the earlier one if there is any.'}
    Size:
      description: What one replica of each group and shard holds together; null while one does not answer.
      nullable: true
      properties:
        tombstones: Dead rows that await compaction.
        filterBytes: Codes, ids and metadata with its index.
        refineBytes: Full vectors and documents, most of them in mapped files.
    Measurement:
      description: The recall of recent queries at the collection's target, without their filters; null before there are any.
      nullable: true
      properties:
        recall: Their mean.
        low: The lower end of its 95% interval.
        high: The upper end.
        samples: How many distinct queries were answered exactly for it.
        target: The target at the time.
        at: When it was measured.
    MeasurementList: {properties: {measurements: Oldest first; the older ones are thinned out.}}

    UpsertRequest:
      description: With `replace`, the same atomic write deletes the points that match that filter and are not in `points`.
      required: [points]
      properties: {points: 'Up to 10,000.'}
      example:
        points:
          - {id: tea, vector: [0.9, 0.1, 0], metadata: {lang: en, year: 2024}, document: How to brew tea}
    NewPoint: {required: [id], description: 'It needs a `vector`, or a `document` if the collection has an embedder.'}
    UpsertResult: {properties: {upserted: How many points the request held., deleted: How many points `replace` deleted.}}
    WriteResult:
      properties:
        updated: Of an update; how many points it found.
        deleted: Of a delete; how many points it found. Left out if a delete by ids could not ask a filter group.
    UpdateRequest:
      description: Either `points`, or a `filter` that has a condition with the `metadata` to merge into every match.
      properties: {points: {description: 'Up to 10,000.', nullable: true}}
      example: {points: [{id: tea, metadata: {year: 2025}}]}
    MetadataUpdate: {required: [id, metadata]}
    DeleteRequest:
      description: Exactly one of the two. A filter must have a condition, and may match up to a million points.
      properties: {ids: {nullable: true}}
      example: {ids: [coffee]}
    GetRequest: {required: [ids], properties: {include: {nullable: true}}, example: {ids: [tea]}}
    ScrollRequest:
      properties:
        limit: 'The size of a page: 100 by default, and at most 10,000.'
        cursor: The `nextCursor` of the page before.
        include: {nullable: true}
      example: {filter: {lang: en}, limit: 50}
    OrderByRequest:
      description: Booleans, then numbers, then strings, with date-times by instant. Points without a value come last, and ties by id.
      required: [key]
      properties: {direction: '`asc` by default.'}
    FacetsRequest:
      required: [key]
      properties: {limit: 'The most values: 10 by default, and at most 10,000.'}
      example: {key: lang}
    Scalar:
      description: A value of a key. A whole number comes as an integer.
      oneOf: [{type: string}, {type: number}, {type: boolean}]
    FacetList: {properties: {values: 'The most frequent first, and ties in the order of their values.'}}
    Facet:
      properties:
        value: {$ref: '#/components/schemas/Scalar', type: null}
        count: The matching points that have it.
    CountRequest: {example: {filter: {lang: en}}}
    CountResult: {properties: {count: The points that match.}}
    PointList: {properties: {points: Those that exist.}}
    Page:
      properties:
        points: In the order of `orderBy`, or else in that of their upserts.
        nextCursor: {description: Null on the last page., nullable: true}
    Point:
      required: [id]
      properties:
        score: Of a hit; exact, never an estimate. It is BM25 in a keyword search, and the fused score in a hybrid one.
        vectorScore: Of a hybrid hit that the vector side listed.
        keywordScore: Of a hybrid hit that the keyword side listed.
        vector: Bit for bit as it was stored.

    SearchRequest:
      description: One of `vector` and `id`, a `text`, or both; and at most one of `recall`, `exact` and `tuning`.
      properties:
        text: Plain words of up to 32 KiB, with no syntax. With an embedder it is also the query of the vector side.
        mode: By default, each side that there is both a query and an index for.
        id: A stored point to search from. It is left out of the hits.
        k: 'How many hits: 10 by default, and at most 10,000.'
        scoreThreshold: For the vector side, a floor for cosine and dot, and a ceiling for l2.
        recall: In place of the collection's `targetRecall`.
        exact: Score every point.
        include: {nullable: true}
        explain: Add an `explanation` to the answer.
        diversity: From 0 to 1, how much to prefer hits that differ from each other, by maximal marginal relevance.
        offset: How many hits to skip. With k it may be at most 10,000, or 1,000 with `diversity`.
      example: {vector: [1, 0, 0], k: 3, filter: {year: {$gte: 2020}}}
    FusionRequest:
      description: How a hybrid search makes one ranking of its two sides.
      properties:
        method: '`score`, the default, adds scores that are scaled from 0 to 1. `rrf` adds reciprocal ranks.'
        keywordWeight: From 0 to 1, and 0.5 by default. The vector side has the rest.
    GroupByRequest:
      description: Still k hits, with at most `size` for each value of the key. A point without the key is a group of its own.
      required: [key]
      properties: {size: 1 by default.}
    AfterRequest:
      description: The last hit of the page before. It cannot go with `offset`, `groupBy` or `diversity`.
      required: [score, id]
      properties: {score: As that hit had it.}
    TuningRequest: {description: Taken as given., required: [nprobe, candidates]}
    EarlyTerminationRequest:
      type: null
      description: Off unless it is named. `true` takes the usual numbers, as does a field that is left out.
      oneOf: [{type: boolean}, {$ref: '#/components/schemas/EarlyTermination'}]
    EarlyTermination:
      properties:
        threshold: A partition that adds fewer candidates than this is unproductive.
        patience: The scan stops after more than this many of those in a row.
    Tuning: {description: Null for an exact search., nullable: true}
    BatchSearchRequest:
      description: Its searches share the strictest of their own read options and the batch's.
      required: [searches]
      properties: {searches: 'Up to 1,024.'}
      example: {searches: [{vector: [1, 0, 0]}, {id: tea, k: 1}]}
    SearchResult: {required: [hits], properties: {hits: Closest first.}}
    BatchSearchResult: {required: [results], properties: {results: One for each search.}}
    Explanation:
      description: In a batch, the times are averages over the searches that ran together.
      properties:
        codesScanned: Compressed vectors that the filter stage scored.
        candidates: Points that it handed on; 0 if it meant all of them.
        filterMillis: Time in the filter stage, as the gateway saw it.
        refineMillis: Time in the refine stage.

    JobRequest:
      required: [type]
      properties:
        type: >-
          `build` makes a new index, and can move the collection to another `sharding`. `train` learns search parameters,
          tunes them, and activates them if they are better. `tune` measures the recall curve. `checkpoint` compacts and saves.
          `erase` succeeds once nothing that has been deleted so far is in any file or stream.
        tenant: For `erase`, a tenant whose points are deleted first.
        retiredNodes:
          description: For `erase`, the addresses of workers that will not come back, and whose disks have been wiped.
          nullable: true
        train: For `build`, whether to train and tune before the switch. By default, if the present index is tuned.
        samples: 'For `train`, the most queries to learn from: 20,000 by default.'
        epochs: 'For `train`, the most passes over them: 3 by default.'
        queries:
          description: For `train` and `tune`, 200 or more real queries, in place of the server's own sample.
          nullable: true
      example: {type: build}
    JobList: {properties: {jobs: Oldest first.}}
    Job:
      properties:
        id: Its id.
        type: What it does.
        collection: The name of its collection.
        state: The last three are final.
        progress: From 0 to 1.
        phase: {description: 'What it is doing now, for people.', nullable: true}
        reason: Why it was started.
        result: {description: 'What it found, for people: its fields may change. A training shows its `losses` as it goes. `skipped` says that there was nothing to do, and `notActivated` that a version which was activated during a training stays active.', nullable: true, additionalProperties: true}
        error: {description: Why it failed., nullable: true}
        finishedAt: {description: Null until it is over., nullable: true}
    ParameterList: {properties: {parameters: 'Oldest first: the base, and up to seven learned ones.'}}
    ParameterVersion:
      properties:
        version: Unique within the collection.
        kind: A build makes the base, and training the others.
        active: Whether searches use it.
        validationRecall: {description: 'Its recall on held-out queries with few candidates, when it was trained.', nullable: true}
        baselineRecall: {description: That of the version that was active then., nullable: true}
    Curve:
      description: The cheapest tuning for each k and level of recall; null until it is tuned.
      nullable: true
      properties:
        queries: How many held-out queries it was measured on.
        realQueries: Whether those were users' queries, and not stored points.
        points: How many points the collection had.
        steps: A level that is missing takes an exact search.
    CurveStep:
      properties:
        k: It serves this k and those down to the next step's.
        recall: The level that it reaches.
        cost: Modelled work, in about nanoseconds of one core.

    AliasTarget: {required: [collection], properties: {collection: Its name.}, example: {collection: notes}}
    Alias: {properties: {alias: The second name., collection: What it stands for.}}
    AliasList: {properties: {aliases: By name.}}
    TenantList:
      properties:
        tenants: In the order of their code points. A tenant's key sees only its own.
        nextCursor: {description: Null on the last page., nullable: true}
    Tenant: {properties: {tenant: Its name., count: Its points.}}
    KeyRequest:
      required: [name, access]
      properties:
        name: 'A label of up to 128 bytes, which the log shows.'
        collections: {description: 'The only collections that it reaches; `*` stands for any text. By default, all.', nullable: true}
        tenant: The only tenant that it reaches, in `multiTenant` collections alone.
        expiresAt: When it stops working, in RFC 3339. By default, never.
      example: {name: acme-search, access: read, collections: [notes], tenant: acme}
    KeyInfo:
      required: [id, name, access, createdAt]
      properties:
        id: Names the key in calls. It is no secret.
        key: The secret, and only in the answer that makes it.
        name: Its label.
        collections: The only collections that it reaches.
        tenant: The only tenant that it reaches.
        expiresAt: When it stops working.
    KeyList: {properties: {keys: Oldest first. Those that have expired stay until they are revoked.}}
    OwnKey:
      required: [name, access, managesKeys]
      properties:
        name: As the log shows it.
        collections: The only collections that it reaches.
        tenant: The only tenant that it reaches.
        expiresAt: When it stops working.
        managesKeys: Whether it may make, list and revoke keys.
    SavedKey:
      properties:
        id: Its id.
        hash: The SHA-256 of its secret, in hexadecimal.
        name: Its label.
        collections: {description: The only collections that it reaches., nullable: true}
        tenant: The only tenant that it reaches.
        expiresAt: When it stops working.
    KeyBackup: {required: [keys], properties: {keys: Oldest first.}, example: {keys: []}}
    RestoredKeys: {properties: {restored: How many were absent.}}
    EmbedderList: {properties: {embedders: By name.}}
    Embedder:
      properties:
        name: What a collection calls it.
        model: The model that it runs.
        dimension: {description: The length of its vectors; null until it has been asked for one., nullable: true}
    Cluster:
      properties:
        status: '`unavailable` if searches of some collection fail, and `degraded` with any other problem.'
        problems: The worst first. Where one cause affects more than five collections, they share one problem.
        nodes: A standalone server shows its three roles.
        version: The release that this gateway runs.
    HealthProblem:
      properties:
        kind: For programs. The gauge `hakes_problems` counts by it.
        collection: Its name, if the problem is about just one.
        effect: What fails and what goes on, for people.
        detail: The cause and what to do, for people.
    Traffic:
      description: Running totals of what has succeeded through this gateway since its start.
      properties:
        searches: Each search of a batch counts, and takes as long as the batch.
        writes: Requests to upsert, update or delete points.
        searchSeconds: The time that those searches took together.
        writeSeconds: The time that those writes took together.
    Node:
      properties:
        role: What it does.
        group: A filter worker's group.
        shard: A refine worker's shard.
        address: Its base URL.
        ready: Whether it has caught up and serves, and this gateway can connect to it.
        lag: Writes that it has yet to apply, on the collection where it is furthest behind.
        points: The points that it holds, over all collections.
        bytes: The memory that they take, mapped files included.
        problem: What is wrong with it, if anything is.
