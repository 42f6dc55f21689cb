openapi: 3.0.1
info:
  description: "A vector database that filters on compressed vectors and refines on\
    \ exact ones. An alias works wherever a collection's name does, except to create\
    \ or drop. An unknown field in a request is a 400; answers may gain fields, and\
    \ their enums values. A body may be sent with `Content-Encoding: gzip`. The limits\
    \ given here are the defaults."
  license:
    name: Apache-2.0
    url: https://www.apache.org/licenses/LICENSE-2.0
  title: HAKES
  version: v1
servers:
- description: The server that this document came from
  url: ../
security:
- key: []
tags:
- description: Collections and their measured recall
  name: collection
- description: "Writes, and reads other than by similarity"
  name: point
- description: Nearest neighbours
  name: search
- description: "Building, training, tuning, checkpoints and erasure"
  name: job
- description: The tenants of a collection
  name: tenant
- description: "Keys that are made at run time, with limits"
  name: key
- description: Versions of the search parameters
  name: parameter
- description: Snapshots of whole collections
  name: backup
- description: Second names for collections
  name: alias
- description: What turns text into vectors
  name: embedder
- description: "Health, nodes and traffic"
  name: cluster
paths:
  /v1/aliases:
    get:
      operationId: listAliases
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/AliasList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: List the aliases
      tags:
      - alias
  /v1/aliases/{alias}:
    delete:
      operationId: dropAlias
      parameters:
      - $ref: "#/components/parameters/alias"
      responses:
        "204":
          description: No Content
        default:
          $ref: "#/components/responses/Problem"
      summary: Remove an alias
      tags:
      - alias
    put:
      operationId: putAlias
      parameters:
      - $ref: "#/components/parameters/alias"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/AliasTarget"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Alias"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: "Point an alias at a collection, in one step"
      tags:
      - alias
  /v1/cluster:
    get:
      description: "It answers even while Redis is away, with the nodes as they were\
        \ last seen."
      operationId: getCluster
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Cluster"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: "Show the health of the service, and its nodes"
      tags:
      - cluster
  /v1/collections:
    get:
      description: "In the order of their names. With no parameters, the answer is\
        \ the whole list."
      operationId: listCollections
      parameters:
      - $ref: "#/components/parameters/limit"
      - $ref: "#/components/parameters/cursor"
      - $ref: "#/components/parameters/prefix"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CollectionList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: List the collections
      tags:
      - collection
  /v1/collections/{name}:
    delete:
      operationId: dropCollection
      parameters:
      - $ref: "#/components/parameters/name"
      responses:
        "204":
          description: No Content
        default:
          $ref: "#/components/responses/Problem"
      summary: "Drop a collection, with its points and aliases"
      tags:
      - collection
    get:
      operationId: getCollection
      parameters:
      - $ref: "#/components/parameters/name"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CollectionInfo"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Show a collection
      tags:
      - collection
    patch:
      operationId: changeCollection
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ChangeCollectionRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CollectionInfo"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Change a collection's settings
      tags:
      - collection
    put:
      description: "Safe to repeat. If the name exists with other settings, the answer\
        \ is a 409."
      operationId: createCollection
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/CreateCollectionRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CollectionInfo"
          description: "It was there already, as asked."
        "201":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CollectionInfo"
          description: Created.
        default:
          $ref: "#/components/responses/Problem"
      summary: Create a collection
      tags:
      - collection
  /v1/collections/{name}/backup:
    get:
      description: "The collection as of one write, with its settings and parameters.\
        \ Writes go on meanwhile."
      operationId: backup
      parameters:
      - $ref: "#/components/parameters/name"
      responses:
        "200":
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
          description: "The backup. If it fails after its first byte, the connection\
            \ is broken."
        default:
          $ref: "#/components/responses/Problem"
      summary: Take a backup
      tags:
      - backup
  /v1/collections/{name}/jobs:
    post:
      description: "Searches and writes go on meanwhile. A collection has one `build`,\
        \ `train` or `tune` at a time; another is a 409."
      operationId: startJob
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/JobRequest"
        required: true
      responses:
        "202":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
          description: Accepted.
        default:
          $ref: "#/components/responses/Problem"
      summary: Start a job
      tags:
      - job
  /v1/collections/{name}/parameters:
    get:
      operationId: listParameters
      parameters:
      - $ref: "#/components/parameters/name"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ParameterList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: List the versions of the search parameters
      tags:
      - parameter
  /v1/collections/{name}/parameters/{version}/activate:
    post:
      description: All replicas swap at the same write. Nothing is encoded again.
      operationId: activateParameters
      parameters:
      - $ref: "#/components/parameters/name"
      - $ref: "#/components/parameters/version"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ParameterList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Search with another version
      tags:
      - parameter
  /v1/collections/{name}/points:
    post:
      description: "The batch is checked whole and applied whole, and is durable once\
        \ answered. Of a repeated id the last wins."
      operationId: upsert
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/UpsertRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/UpsertResult"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Add or replace points
      tags:
      - point
  /v1/collections/{name}/points/count:
    post:
      operationId: count
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/CountRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CountResult"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Count points
      tags:
      - point
  /v1/collections/{name}/points/delete:
    post:
      operationId: delete
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/DeleteRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/WriteResult"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Delete points by id or by filter
      tags:
      - point
  /v1/collections/{name}/points/facets:
    post:
      description: The counts are exact. A list counts once for each distinct element.
      operationId: facets
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/FacetsRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/FacetList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Count the points of each value of a key
      tags:
      - point
  /v1/collections/{name}/points/get:
    post:
      description: "They come in the order asked for, less those that are absent."
      operationId: get
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/GetRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/PointList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Get points by id
      tags:
      - point
  /v1/collections/{name}/points/scroll:
    post:
      description: "A scroll covers the points that existed at its first page, and\
        \ none comes twice. One that is not written to meanwhile comes exactly once."
      operationId: scroll
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ScrollRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Page through points
      tags:
      - point
  /v1/collections/{name}/points/update:
    post:
      description: "A null removes its key, and a list or an object is replaced whole.\
        \ An absent id is passed over."
      operationId: update
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/UpdateRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/WriteResult"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Merge into points' metadata
      tags:
      - point
  /v1/collections/{name}/recall:
    get:
      operationId: listMeasurements
      parameters:
      - $ref: "#/components/parameters/name"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/MeasurementList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: List the measurements of recall
      tags:
      - collection
  /v1/collections/{name}/restore:
    post:
      description: "The collection appears when it is whole, or not at all. If the\
        \ name exists, the answer is a 409."
      operationId: restore
      parameters:
      - $ref: "#/components/parameters/name"
      - $ref: "#/components/parameters/policy"
      - $ref: "#/components/parameters/refineShards"
      - $ref: "#/components/parameters/filterGroups"
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
        description: "A backup, of any length."
        required: true
      responses:
        "201":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CollectionInfo"
          description: Created
        default:
          $ref: "#/components/responses/Problem"
      summary: Make a collection of a backup
      tags:
      - backup
  /v1/collections/{name}/search:
    post:
      description: "There are k hits, or as many as match, before `scoreThreshold`.\
        \ They come closest first, ties by id, unless `diversity` orders them."
      operationId: search
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/SearchRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SearchResult"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Find the nearest points
      tags:
      - search
  /v1/collections/{name}/search/batch:
    post:
      operationId: searchBatch
      parameters:
      - $ref: "#/components/parameters/name"
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/BatchSearchRequest"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/BatchSearchResult"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Run several searches
      tags:
      - search
  /v1/collections/{name}/tenants:
    get:
      description: In the order of their names. A tenant exists while it has points.
      operationId: listTenants
      parameters:
      - $ref: "#/components/parameters/name"
      - $ref: "#/components/parameters/limit"
      - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/TenantList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: List the tenants
      tags:
      - tenant
  /v1/collections/{name}/traffic:
    get:
      operationId: getTraffic
      parameters:
      - $ref: "#/components/parameters/name"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Traffic"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Show what this gateway has served of a collection
      tags:
      - cluster
  /v1/embedders:
    get:
      operationId: listEmbedders
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/EmbedderList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: List the embedders that the operator has set up
      tags:
      - embedder
  /v1/jobs:
    get:
      operationId: listJobs
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/JobList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: "List the jobs under way, and the last hundred"
      tags:
      - job
  /v1/jobs/{id}:
    delete:
      description: Does not wait. A running job answers as running and stops soon.
      operationId: cancelJob
      parameters:
      - $ref: "#/components/parameters/id"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Cancel a job
      tags:
      - job
    get:
      operationId: getJob
      parameters:
      - $ref: "#/components/parameters/id"
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Show a job
      tags:
      - job
  /v1/jobs/{id}/events:
    get:
      operationId: watchJob
      parameters:
      - $ref: "#/components/parameters/id"
      responses:
        "200":
          content:
            text/event-stream:
              schema:
                type: string
          description: "Server-sent events, each with the job as JSON for its data,\
            \ until it is over."
        default:
          $ref: "#/components/responses/Problem"
      summary: Follow a job
      tags:
      - job
  /v1/keys:
    get:
      description: "Managing keys takes an `admin` key with no limits, on a server\
        \ that has a key."
      operationId: listKeys
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/KeyList"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: List the keys
      tags:
      - key
    post:
      description: "Only its hash is stored, so this answer is the only one that shows\
        \ it."
      operationId: createKey
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/KeyRequest"
        required: true
      responses:
        "201":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/KeyInfo"
          description: Created
        default:
          $ref: "#/components/responses/Problem"
      summary: Make a key
      tags:
      - key
  /v1/keys/backup:
    get:
      operationId: backupKeys
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/KeyBackup"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: List the keys with their hashes
      tags:
      - key
  /v1/keys/restore:
    post:
      description: That includes any which has been revoked since.
      operationId: restoreKeys
      requestBody:
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/KeyBackup"
        required: true
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/RestoredKeys"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Add the keys of a backup that are absent
      tags:
      - key
  /v1/keys/self:
    get:
      operationId: getOwnKey
      responses:
        "200":
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/OwnKey"
          description: OK
        default:
          $ref: "#/components/responses/Problem"
      summary: Show what the caller's own key or token allows
      tags:
      - key
  /v1/keys/{keyId}:
    delete:
      description: This gateway refuses it at once
      operationId: revokeKey
      parameters:
      - $ref: "#/components/parameters/keyId"
      responses:
        "204":
          description: No Content
        default:
          $ref: "#/components/responses/Problem"
      summary: Revoke a key
      tags:
      - key
components:
  parameters:
    alias:
      description: The alias.
      example: current
      in: path
      name: alias
      required: true
      schema:
        type: string
        pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]{0,127}$"
    cursor:
      description: The `nextCursor` of the page before.
      in: query
      name: cursor
      schema:
        type: string
    filterGroups:
      description: "By default, as many as have workers."
      in: query
      name: filterGroups
      schema:
        type: integer
    id:
      description: The job's id.
      in: path
      name: id
      required: true
      schema:
        type: string
    keyId:
      description: The key's id.
      in: path
      name: keyId
      required: true
      schema:
        type: string
    limit:
      description: "The most entries on a page; at least 1. By default, all collections\
        \ or 1,000 tenants."
      in: query
      name: limit
      schema:
        type: integer
    name:
      description: The name of a collection or an alias.
      example: notes
      in: path
      name: name
      required: true
      schema:
        type: string
        pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]{0,127}$"
    policy:
      description: "The shard policy. By default, the backup's."
      in: query
      name: policy
      schema:
        type: string
        enum:
        - id
        - ivf
    prefix:
      description: Lists only the names that start with this.
      in: query
      name: prefix
      schema:
        type: string
    refineShards:
      description: "By default, as many as have workers."
      in: query
      name: refineShards
      schema:
        type: integer
    version:
      description: A stored version.
      in: path
      name: version
      required: true
      schema:
        type: integer
  responses:
    Problem:
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
      description: An error. A 429 or a 503 has `Retry-After`.
  schemas:
    AfterRequest:
      type: object
      description: "The last hit of the page before. It cannot go with `offset`, `groupBy`\
        \ or `diversity`."
      properties:
        id:
          type: string
          description: "1 to 512 bytes of UTF-8. In a request, a JSON integer stands\
            \ for its digits."
        score:
          type: number
          format: double
          description: As that hit had it.
      required:
      - id
      - score
    Alias:
      type: object
      properties:
        alias:
          type: string
          description: The second name.
        collection:
          type: string
          description: What it stands for.
    AliasList:
      type: object
      properties:
        aliases:
          type: array
          description: By name.
          items:
            $ref: "#/components/schemas/Alias"
    AliasTarget:
      type: object
      example:
        collection: notes
      properties:
        collection:
          type: string
          description: Its name.
      required:
      - collection
    BatchSearchRequest:
      type: object
      description: Its searches share the strictest of their own read options and
        the batch's.
      example:
        searches:
        - vector:
          - 1
          - 0
          - 0
        - id: tea
          k: 1
      properties:
        allowPartial:
          type: boolean
          description: "Answer without a shard or group that cannot be reached, and\
            \ set `partial`. Otherwise that is a 503."
        consistency:
          type: string
          description: "Which writes the read sees. `session`, the default: all that\
            \ this gateway has acknowledged. `strong`: all that any gateway has. `eventual`:\
            \ whatever the replica has."
          enum:
          - eventual
          - session
          - strong
        minSequence:
          type: integer
          format: int64
          description: "The `sequence` of a write that the read must see, through\
            \ whichever gateway it was made."
        searches:
          type: array
          description: "Up to 1,024."
          items:
            $ref: "#/components/schemas/SearchRequest"
        tenant:
          type: string
          description: "1 to 512 bytes of UTF-8. Every call on the points of a `multiTenant`\
            \ collection names one, or has a key that does. Ids are separate for each."
      required:
      - searches
    BatchSearchResult:
      type: object
      properties:
        partial:
          type: boolean
          description: "Present, and true, if a shard or group was left out."
        results:
          type: array
          description: One for each search.
          items:
            $ref: "#/components/schemas/SearchResult"
      required:
      - results
    ChangeCollectionRequest:
      type: object
      example:
        targetRecall: 0.99
      properties:
        index:
          $ref: "#/components/schemas/IndexPatch"
        targetRecall:
          type: number
          format: double
          description: "The share of the true neighbours that a search finds on average,\
            \ unless it asks otherwise. 0.95 by default."
        text:
          $ref: "#/components/schemas/TextIndexRequest"
        ttlSeconds:
          type: integer
          format: int64
          description: "How long a point is kept after its last upsert, unless it\
            \ has an `expiresAt`. By default, for ever. A change applies to the points\
            \ that have not expired yet, and null in a PATCH removes it."
          nullable: true
    Cluster:
      type: object
      properties:
        kernel:
          type: string
          description: "`vector-` and the register width in bits, or `scalar`."
        nodes:
          type: array
          description: A standalone server shows its three roles.
          items:
            $ref: "#/components/schemas/Node"
        problems:
          type: array
          description: "The worst first. Where one cause affects more than five collections,\
            \ they share one problem."
          items:
            $ref: "#/components/schemas/HealthProblem"
        status:
          type: string
          description: "`unavailable` if searches of some collection fail, and `degraded`\
            \ with any other problem."
          enum:
          - healthy
          - degraded
          - unavailable
        traffic:
          $ref: "#/components/schemas/Traffic"
        version:
          type: string
          description: The release that this gateway runs.
    CollectionInfo:
      type: object
      properties:
        activeParameters:
          type: integer
          format: int32
          description: The version of the search parameters in use; null before the
            build.
          nullable: true
        count:
          type: integer
          format: int64
          description: Its points; null while no filter worker answers.
          nullable: true
        dimension:
          type: integer
          format: int32
          description: "The length of every vector, from 1 to 16,384."
        embedder:
          type: string
          description: The embedder that makes vectors from text for this collection;
            null if it has none.
          nullable: true
        id:
          type: string
          description: Tells it from any earlier or later collection of the same name.
            It is opaque.
        index:
          $ref: "#/components/schemas/Index"
        jobIds:
          type: array
          description: "Its own among the listed jobs, oldest first. Those of a dropped\
            \ collection of the same name are left out."
          items:
            type: string
        measuredRecall:
          $ref: "#/components/schemas/Measurement"
        metric:
          type: string
          description: "Scores are cosine similarity, dot product or Euclidean distance."
          enum:
          - cosine
          - dot
          - l2
        multiTenant:
          type: boolean
          description: "Whether each point belongs to a tenant. It cannot be changed,\
            \ and is false by default."
        name:
          type: string
          description: Its name.
        sharding:
          $ref: "#/components/schemas/Sharding"
        size:
          $ref: "#/components/schemas/Size"
        targetRecall:
          type: number
          format: double
          description: "The share of the true neighbours that a search finds on average,\
            \ unless it asks otherwise. 0.95 by default."
        text:
          $ref: "#/components/schemas/TextIndex"
        ttlSeconds:
          type: integer
          format: int32
          description: "How long a point is kept after its last upsert, unless it\
            \ has an `expiresAt`. By default, for ever. A change applies to the points\
            \ that have not expired yet, and null in a PATCH removes it."
          nullable: true
    CollectionList:
      type: object
      properties:
        collections:
          type: array
          description: By name.
          items:
            $ref: "#/components/schemas/CollectionInfo"
        nextCursor:
          type: string
          description: Null on the last page.
          nullable: true
        unavailable:
          type: object
          additionalProperties:
            type: string
          description: "The names of the collections whose logs cannot be read, each\
            \ with the reason."
    CountRequest:
      type: object
      example:
        filter:
          lang: en
      properties:
        consistency:
          type: string
          description: "Which writes the read sees. `session`, the default: all that\
            \ this gateway has acknowledged. `strong`: all that any gateway has. `eventual`:\
            \ whatever the replica has."
          enum:
          - eventual
          - session
          - strong
        filter:
          $ref: "#/components/schemas/Filter"
        minSequence:
          type: integer
          format: int64
          description: "The `sequence` of a write that the read must see, through\
            \ whichever gateway it was made."
        tenant:
          type: string
          description: "1 to 512 bytes of UTF-8. Every call on the points of a `multiTenant`\
            \ collection names one, or has a key that does. Ids are separate for each."
    CountResult:
      type: object
      properties:
        count:
          type: integer
          format: int64
          description: The points that match.
    CreateCollectionRequest:
      type: object
      description: "`dimension` and `metric` are required, unless there is an `embedder`."
      example:
        dimension: 3
        metric: cosine
      properties:
        dimension:
          type: integer
          format: int64
          description: "The length of every vector, from 1 to 16,384."
        embedder:
          type: string
          description: "The name of an embedder, which then makes the vectors of points\
            \ and queries that bring only text. The dimension is its model's, and\
            \ the metric is cosine by default."
        index:
          $ref: "#/components/schemas/IndexOptions"
        metric:
          type: string
          description: "Scores are cosine similarity, dot product or Euclidean distance."
          enum:
          - cosine
          - dot
          - l2
        multiTenant:
          type: boolean
          description: "Whether each point belongs to a tenant. It cannot be changed,\
            \ and is false by default."
        sharding:
          $ref: "#/components/schemas/ShardingRequest"
        targetRecall:
          type: number
          format: double
          description: "The share of the true neighbours that a search finds on average,\
            \ unless it asks otherwise. 0.95 by default."
        text:
          $ref: "#/components/schemas/TextIndexRequest"
        ttlSeconds:
          type: integer
          format: int64
          description: "How long a point is kept after its last upsert, unless it\
            \ has an `expiresAt`. By default, for ever. A change applies to the points\
            \ that have not expired yet, and null in a PATCH removes it."
    Curve:
      type: object
      description: The cheapest tuning for each k and level of recall; null until
        it is tuned.
      nullable: true
      properties:
        points:
          type: integer
          format: int64
          description: How many points the collection had.
        queries:
          type: integer
          format: int32
          description: How many held-out queries it was measured on.
        realQueries:
          type: boolean
          description: "Whether those were users' queries, and not stored points."
        steps:
          type: array
          description: A level that is missing takes an exact search.
          items:
            $ref: "#/components/schemas/CurveStep"
    CurveStep:
      type: object
      properties:
        cost:
          type: integer
          format: int32
          description: "Modelled work, in about nanoseconds of one core."
        k:
          type: integer
          format: int32
          description: It serves this k and those down to the next step's.
        recall:
          type: number
          format: double
          description: The level that it reaches.
        tuning:
          $ref: "#/components/schemas/Tuning"
    DeleteRequest:
      type: object
      description: "Exactly one of the two. A filter must have a condition, and may\
        \ match up to a million points."
      example:
        ids:
        - coffee
      properties:
        filter:
          $ref: "#/components/schemas/Filter"
        ids:
          type: array
          description: "Up to 10,000 ids."
          items:
            type: string
          nullable: true
        tenant:
          type: string
          description: "1 to 512 bytes of UTF-8. Every call on the points of a `multiTenant`\
            \ collection names one, or has a key that does. Ids are separate for each."
    EarlyTermination:
      type: object
      properties:
        patience:
          type: integer
          format: int32
          description: The scan stops after more than this many of those in a row.
        threshold:
          type: number
          format: double
          description: A partition that adds fewer candidates than this is unproductive.
    EarlyTerminationRequest:
      description: "Off unless it is named. `true` takes the usual numbers, as does\
        \ a field that is left out."
      oneOf:
      - type: boolean
      - $ref: "#/components/schemas/EarlyTermination"
    Embedder:
      type: object
      properties:
        dimension:
          type: integer
          format: int32
          description: The length of its vectors; null until it has been asked for
            one.
          nullable: true
        model:
          type: string
          description: The model that it runs.
        name:
          type: string
          description: What a collection calls it.
    EmbedderList:
      type: object
      properties:
        embedders:
          type: array
          description: By name.
          items:
            $ref: "#/components/schemas/Embedder"
    Explanation:
      type: object
      description: "In a batch, the times are averages over the searches that ran\
        \ together."
      properties:
        candidates:
          type: integer
          format: int32
          description: Points that it handed on; 0 if it meant all of them.
        codesScanned:
          type: integer
          format: int64
          description: Compressed vectors that the filter stage scored.
        filterMillis:
          type: number
          format: double
          description: "Time in the filter stage, as the gateway saw it."
        refineMillis:
          type: number
          format: double
          description: Time in the refine stage.
        tuning:
          $ref: "#/components/schemas/Tuning"
    Facet:
      type: object
      properties:
        count:
          type: integer
          format: int64
          description: The matching points that have it.
        value:
          $ref: "#/components/schemas/Scalar"
    FacetList:
      type: object
      properties:
        values:
          type: array
          description: "The most frequent first, and ties in the order of their values."
          items:
            $ref: "#/components/schemas/Facet"
    FacetsRequest:
      type: object
      example:
        key: lang
      properties:
        consistency:
          type: string
          description: "Which writes the read sees. `session`, the default: all that\
            \ this gateway has acknowledged. `strong`: all that any gateway has. `eventual`:\
            \ whatever the replica has."
          enum:
          - eventual
          - session
          - strong
        filter:
          $ref: "#/components/schemas/Filter"
        key:
          type: string
          description: "A metadata key, or a dotted path into nested metadata."
        limit:
          type: integer
          format: int64
          description: "The most values: 10 by default, and at most 10,000."
        minSequence:
          type: integer
          format: int64
          description: "The `sequence` of a write that the read must see, through\
            \ whichever gateway it was made."
        tenant:
          type: string
          description: "1 to 512 bytes of UTF-8. Every call on the points of a `multiTenant`\
            \ collection names one, or has a key that does. Ids are separate for each."
      required:
      - key
    Filter:
      type: object
      additionalProperties: true
      description: "Metadata keys or dotted paths, each with a value or with operators\
        \ among `$eq $ne $gt $gte $lt $lte $in $nin $prefix $exists`; `$id`, with\
        \ `$eq $ne $in $nin $prefix`; `$text`, with words that the document must all\
        \ have; and `$and`, `$or` and `$not`. Several keys must all hold. A list matches\
        \ if any element does. In a range, two RFC 3339 date-times compare as instants."
      example:
        lang: en
        year:
          $gte: 2020
      nullable: true
    FusionRequest:
      type: object
      description: How a hybrid search makes one ranking of its two sides.
      properties:
        keywordWeight:
          type: number
          format: double
          description: "From 0 to 1, and 0.5 by default. The vector side has the rest."
        method:
          type: string
          description: "`score`, the default, adds scores that are scaled from 0 to\
            \ 1. `rrf` adds reciprocal ranks."
          enum:
          - rrf
          - score
    GetRequest:
      type: object
      example:
        ids:
        - tea
      properties:
        consistency:
          type: string
          description: "Which writes the read sees. `session`, the default: all that\
            \ this gateway has acknowledged. `strong`: all that any gateway has. `eventual`:\
            \ whatever the replica has."
          enum:
          - eventual
          - session
          - strong
        ids:
          type: array
          description: "Up to 10,000 ids."
          items:
            type: string
        include:
          type: array
          description: "The parts of each point to return. The default is `metadata`\
            \ and `document`, and for `get` also `vector`."
          items:
            type: string
            enum:
            - metadata
            - document
            - vector
          nullable: true
        minSequence:
          type: integer
          format: int64
          description: "The `sequence` of a write that the read must see, through\
            \ whichever gateway it was made."
        tenant:
          type: string
          description: "1 to 512 bytes of UTF-8. Every call on the points of a `multiTenant`\
            \ collection names one, or has a key that does. Ids are separate for each."
      required:
      - ids
    GroupByRequest:
      type: object
      description: "Still k hits, with at most `size` for each value of the key. A\
        \ point without the key is a group of its own."
      properties:
        key:
          type: string
          description: "A metadata key, or a dotted path into nested metadata."
        size:
          type: integer
          format: int64
          description: 1 by default.
      required:
      - key
    HealthProblem:
      type: object
      properties:
        collection:
          type: string
          description: "Its name, if the problem is about just one."
        detail:
          type: string
          description: "The cause and what to do, for people."
        effect:
          type: string
          description: "What fails and what goes on, for people."
        kind:
          type: string
          description: For programs. The gauge `hakes_problems` counts by it.
          enum:
          - no_replica
          - replica_lost
          - catching_up
          - redis_unavailable
          - writes_refused
          - memory_full
          - checkpoint_failing
          - data_lost
    Index:
      type: object
      properties:
        autoMaintain:
          type: boolean
          description: "Whether the server builds, trains, tunes, compacts and rebuilds\
            \ by itself. True by default."
        buildThreshold:
          type: integer
          format: int64
          description: "The number of points at which the first build starts. 10,000\
            \ by default."
        partitions:
          type: integer
          format: int32
          description: How many partitions the index has. By default it follows from
            the number of points.
          nullable: true
        reducedDimension:
          type: integer
          format: int32
          description: How many dimensions the codes keep. By default it follows from
            the dimension.
          nullable: true
        state:
          type: string
          description: "`exact` before the first build, and `building` during any."
          enum:
          - exact
          - building
          - ready
        tuned:
          type: boolean
          description: "Whether the active parameters have a measured recall curve.\
            \ Until then, searches use a generous guess."
    IndexOptions:
      type: object
      properties:
        autoMaintain:
          type: boolean
          description: "Whether the server builds, trains, tunes, compacts and rebuilds\
            \ by itself. True by default."
        buildThreshold:
          type: integer
          format: int64
          description: "The number of points at which the first build starts. 10,000\
            \ by default."
        partitions:
          type: integer
          format: int64
          description: How many partitions the index has. By default it follows from
            the number of points.
        reducedDimension:
          type: integer
          format: int64
          description: How many dimensions the codes keep. By default it follows from
            the dimension.
    IndexPatch:
      type: object
      properties:
        autoMaintain:
          type: boolean
          description: "Whether the server builds, trains, tunes, compacts and rebuilds\
            \ by itself. True by default."
    Job:
      type: object
      properties:
        collection:
          type: string
          description: The name of its collection.
        createdAt:
          type: string
          format: date-time
          description: When it was made.
        error:
          type: string
          description: Why it failed.
          nullable: true
        finishedAt:
          type: string
          format: date-time
          description: Null until it is over.
          nullable: true
        id:
          type: string
          description: Its id.
        phase:
          type: string
          description: "What it is doing now, for people."
          nullable: true
        progress:
          type: number
          format: double
          description: From 0 to 1.
        reason:
          type: string
          description: Why it was started.
        result:
          type: object
          additionalProperties: true
          description: "What it found, for people: its fields may change. A training\
            \ shows its `losses` as it goes. `skipped` says that there was nothing\
            \ to do, and `notActivated` that a version which was activated during\
            \ a training stays active."
          nullable: true
        state:
          type: string
          description: The last three are final.
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
        type:
          type: string
          description: What it does.
          enum:
          - build
          - train
          - tune
          - checkpoint
          - erase
    JobList:
      type: object
      properties:
        jobs:
          type: array
          description: Oldest first.
          items:
            $ref: "#/components/schemas/Job"
    JobRequest:
      type: object
      example:
        type: build
      properties:
        epochs:
          type: integer
          format: int64
          description: "For `train`, the most passes over them: 3 by default."
        partitions:
          type: integer
          format: int64
          description: How many partitions the index has. By default it follows from
            the number of points.
        queries:
          type: array
          description: "For `train` and `tune`, 200 or more real queries, in place\
            \ of the server's own sample."
          items:
            $ref: "#/components/schemas/Vector"
          nullable: true
        reducedDimension:
          type: integer
          format: int64
          description: How many dimensions the codes keep. By default it follows from
            the dimension.
        retiredNodes:
          type: array
          description: "For `erase`, the addresses of workers that will not come back,\
            \ and whose disks have been wiped."
          items:
            type: string
          nullable: true
        samples:
          type: integer
          format: int64
          description: "For `train`, the most queries to learn from: 20,000 by default."
        sharding:
          $ref: "#/components/schemas/ShardingRequest"
        tenant:
          type: string
          description: "For `erase`, a tenant whose points are deleted first."
        train:
          type: boolean
          description: "For `build`, whether to train and tune before the switch.\
            \ By default, if the present index is tuned."
        type:
          type: string
          description: "`build` makes a new index, and can move the collection to\
            \ another `sharding`. `train` learns search parameters, tunes them, and\
            \ activates them if they are better. `tune` measures the recall curve.\
            \ `checkpoint` compacts and saves. `erase` succeeds once nothing that\
            \ has been deleted so far is in any file or stream."
          enum:
          - build
          - train
          - tune
          - checkpoint
          - erase
      required:
      - type
    KeyBackup:
      type: object
      example:
        keys: []
      properties:
        keys:
          type: array
          description: Oldest first.
          items:
            $ref: "#/components/schemas/SavedKey"
      required:
      - keys
    KeyInfo:
      type: object
      properties:
        access:
          type: string
          description: "`write` is `read` and changes to points. `admin` also changes\
            \ collections, aliases and jobs."
          enum:
          - read
          - write
          - admin
        collections:
          type: array
          description: The only collections that it reaches.
          items:
            type: string
        createdAt:
          type: string
          format: date-time
          description: When it was made.
        expiresAt:
          type: string
          format: date-time
          description: When it stops working.
        id:
          type: string
          description: Names the key in calls. It is no secret.
        key:
          type: string
          description: "The secret, and only in the answer that makes it."
        name:
          type: string
          description: Its label.
        requestsPerSecond:
          type: integer
          format: int32
          description: "Past this rate, each gateway answers 429. A batch counts each\
            \ of its searches. By default there is no limit."
        tenant:
          type: string
          description: The only tenant that it reaches.
      required:
      - access
      - createdAt
      - id
      - name
    KeyList:
      type: object
      properties:
        keys:
          type: array
          description: Oldest first. Those that have expired stay until they are revoked.
          items:
            $ref: "#/components/schemas/KeyInfo"
    KeyRequest:
      type: object
      example:
        access: read
        collections:
        - notes
        name: acme-search
        tenant: acme
      properties:
        access:
          type: string
          description: "`write` is `read` and changes to points. `admin` also changes\
            \ collections, aliases and jobs."
          enum:
          - read
          - write
          - admin
        collections:
          type: array
          description: "The only collections that it reaches; `*` stands for any text.\
            \ By default, all."
          items:
            type: string
          nullable: true
        expiresAt:
          type: string
          description: "When it stops working, in RFC 3339. By default, never."
        name:
          type: string
          description: "A label of up to 128 bytes, which the log shows."
        requestsPerSecond:
          type: integer
          format: int64
          description: "Past this rate, each gateway answers 429. A batch counts each\
            \ of its searches. By default there is no limit."
        tenant:
          type: string
          description: "The only tenant that it reaches, in `multiTenant` collections\
            \ alone."
      required:
      - access
      - name
    Measurement:
      type: object
      description: "The recall of recent queries at the collection's target, without\
        \ their filters; null before there are any."
      nullable: true
      properties:
        at:
          type: string
          format: date-time
          description: When it was measured.
        high:
          type: number
          format: double
          description: The upper end.
        low:
          type: number
          format: double
          description: The lower end of its 95% interval.
        recall:
          type: number
          format: double
          description: Their mean.
        samples:
          type: integer
          format: int32
          description: How many distinct queries were answered exactly for it.
        target:
          type: number
          format: double
          description: The target at the time.
    MeasurementList:
      type: object
      properties:
        measurements:
          type: array
          description: Oldest first; the older ones are thinned out.
          items:
            $ref: "#/components/schemas/Measurement"
    Metadata:
      type: object
      additionalProperties: true
      description: "An object of strings, 64-bit integers, doubles, booleans, lists\
        \ and objects; up to 16 deep and 64 KiB."
      example:
        lang: en
        tags:
        - tea
        - guide
        year: 2024
    MetadataUpdate:
      type: object
      properties:
        id:
          type: string
          description: "1 to 512 bytes of UTF-8. In a request, a JSON integer stands\
            \ for its digits."
        metadata:
          $ref: "#/components/schemas/Metadata"
      required:
      - id
      - metadata
    NewPoint:
      type: object
      description: "It needs a `vector`, or a `document` if the collection has an\
        \ embedder."
      properties:
        document:
          type: string
          description: Text of up to 1 MiB that is stored and returned. A text index
            makes it searchable by keywords.
        expiresAt:
          type: string
          description: "From this time on the point is in no answer or count, whatever\
            \ `ttlSeconds` says. RFC 3339, to the millisecond."
        id:
          type: string
          description: "1 to 512 bytes of UTF-8. In a request, a JSON integer stands\
            \ for its digits."
        metadata:
          $ref: "#/components/schemas/Metadata"
        vector:
          $ref: "#/components/schemas/Vector"
      required:
      - id
    Node:
      type: object
      properties:
        address:
          type: string
          description: Its base URL.
        bytes:
          type: integer
          format: int64
          description: "The memory that they take, mapped files included."
        group:
          type: integer
          format: int32
          description: A filter worker's group.
        kernel:
          type: string
          description: "`vector-` and the register width in bits, or `scalar`."
        lag:
          type: integer
          format: int64
          description: "Writes that it has yet to apply, on the collection where it\
            \ is furthest behind."
        points:
          type: integer
          format: int64
          description: "The points that it holds, over all collections."
        problem:
          type: string
          description: "What is wrong with it, if anything is."
        ready:
          type: boolean
          description: "Whether it has caught up and serves, and this gateway can\
            \ connect to it."
        role:
          type: string
          description: What it does.
          enum:
          - gateway
          - filter
          - refine
        shard:
          type: integer
          format: int32
          description: A refine worker's shard.
    OrderByRequest:
      type: object
      description: "Booleans, then numbers, then strings, with date-times by instant.\
        \ Points without a value come last, and ties by id."
      properties:
        direction:
          type: string
          description: '`asc` by default.'
          enum:
          - asc
          - desc
        key:
          type: string
          description: "A metadata key, or a dotted path into nested metadata."
      required:
      - key
    OwnKey:
      type: object
      properties:
        access:
          type: string
          description: "`write` is `read` and changes to points. `admin` also changes\
            \ collections, aliases and jobs."
          enum:
          - read
          - write
          - admin
        collections:
          type: array
          description: The only collections that it reaches.
          items:
            type: string
        expiresAt:
          type: string
          format: date-time
          description: When it stops working.
        managesKeys:
          type: boolean
          description: "Whether it may make, list and revoke keys."
        name:
          type: string
          description: As the log shows it.
        requestsPerSecond:
          type: integer
          format: int32
          description: "Past this rate, each gateway answers 429. A batch counts each\
            \ of its searches. By default there is no limit."
        tenant:
          type: string
          description: The only tenant that it reaches.
      required:
      - access
      - managesKeys
      - name
    Page:
      type: object
      properties:
        nextCursor:
          type: string
          description: Null on the last page.
          nullable: true
        points:
          type: array
          description: "In the order of `orderBy`, or else in that of their upserts."
          items:
            $ref: "#/components/schemas/Point"
    ParameterList:
      type: object
      properties:
        parameters:
          type: array
          description: "Oldest first: the base, and up to seven learned ones."
          items:
            $ref: "#/components/schemas/ParameterVersion"
    ParameterVersion:
      type: object
      properties:
        active:
          type: boolean
          description: Whether searches use it.
        baselineRecall:
          type: number
          format: double
          description: That of the version that was active then.
          nullable: true
        createdAt:
          type: string
          format: date-time
          description: When it was made.
        curve:
          $ref: "#/components/schemas/Curve"
        kind:
          type: string
          description: "A build makes the base, and training the others."
          enum:
          - base
          - learned
        validationRecall:
          type: number
          format: double
          description: "Its recall on held-out queries with few candidates, when it\
            \ was trained."
          nullable: true
        version:
          type: integer
          format: int32
          description: Unique within the collection.
    Point:
      type: object
      properties:
        document:
          type: string
          description: Text of up to 1 MiB that is stored and returned. A text index
            makes it searchable by keywords.
        expiresAt:
          type: string
          format: date-time
          description: "From this time on the point is in no answer or count, whatever\
            \ `ttlSeconds` says. RFC 3339, to the millisecond."
        id:
          type: string
          description: "1 to 512 bytes of UTF-8. In a request, a JSON integer stands\
            \ for its digits."
        keywordScore:
          type: number
          format: float
          description: Of a hybrid hit that the keyword side listed.
        metadata:
          $ref: "#/components/schemas/Metadata"
        score:
          type: number
          format: float
          description: "Of a hit; exact, never an estimate. It is BM25 in a keyword\
            \ search, and the fused score in a hybrid one."
        vector:
          type: array
          description: Bit for bit as it was stored.
          items:
            type: number
            format: float
        vectorScore:
          type: number
          format: float
          description: Of a hybrid hit that the vector side listed.
      required:
      - id
    PointList:
      type: object
      properties:
        points:
          type: array
          description: Those that exist.
          items:
            $ref: "#/components/schemas/Point"
    Problem:
      type: object
      description: "An error, as in RFC 9457."
      example:
        code: invalid_request
        detail: "points[0] (id 'a'): vector has 2 dimensions, not 3"
        instance: /v1/collections/notes/points
        status: 400
        title: Bad Request
        type: about:blank
      properties:
        code:
          type: string
          description: "Stable, for programs; such as `invalid_request`, `limit_exceeded`\
            \ or `overloaded`."
        detail:
          type: string
          description: "For people. It names the field, the point and the limit."
        instance:
          type: string
          description: The path of the request.
        status:
          type: integer
          description: The HTTP status.
        title:
          type: string
          description: The name of the status.
        type:
          type: string
          description: Always `about:blank`.
      required:
      - code
      - detail
      - status
    RestoredKeys:
      type: object
      properties:
        restored:
          type: integer
          format: int32
          description: How many were absent.
    SavedKey:
      type: object
      properties:
        access:
          type: string
          description: "`write` is `read` and changes to points. `admin` also changes\
            \ collections, aliases and jobs."
          enum:
          - read
          - write
          - admin
        collections:
          type: array
          description: The only collections that it reaches.
          items:
            type: string
          nullable: true
        createdAt:
          type: string
          description: When it was made.
        expiresAt:
          type: string
          description: When it stops working.
        hash:
          type: string
          description: "The SHA-256 of its secret, in hexadecimal."
        id:
          type: string
          description: Its id.
        name:
          type: string
          description: Its label.
        requestsPerSecond:
          type: integer
          format: int64
          description: "Past this rate, each gateway answers 429. A batch counts each\
            \ of its searches. By default there is no limit."
        tenant:
          type: string
          description: The only tenant that it reaches.
    Scalar:
      description: A value of a key. A whole number comes as an integer.
      oneOf:
      - type: string
      - type: number
      - type: boolean
    ScrollRequest:
      type: object
      example:
        filter:
          lang: en
        limit: 50
      properties:
        consistency:
          type: string
          description: "Which writes the read sees. `session`, the default: all that\
            \ this gateway has acknowledged. `strong`: all that any gateway has. `eventual`:\
            \ whatever the replica has."
          enum:
          - eventual
          - session
          - strong
        cursor:
          type: string
          description: The `nextCursor` of the page before.
        filter:
          $ref: "#/components/schemas/Filter"
        include:
          type: array
          description: "The parts of each point to return. The default is `metadata`\
            \ and `document`, and for `get` also `vector`."
          items:
            type: string
            enum:
            - metadata
            - document
            - vector
          nullable: true
        limit:
          type: integer
          format: int64
          description: "The size of a page: 100 by default, and at most 10,000."
        minSequence:
          type: integer
          format: int64
          description: "The `sequence` of a write that the read must see, through\
            \ whichever gateway it was made."
        orderBy:
          $ref: "#/components/schemas/OrderByRequest"
        tenant:
          type: string
          description: "1 to 512 bytes of UTF-8. Every call on the points of a `multiTenant`\
            \ collection names one, or has a key that does. Ids are separate for each."
    SearchRequest:
      type: object
      description: "One of `vector` and `id`, a `text`, or both; and at most one of\
        \ `recall`, `exact` and `tuning`."
      example:
        filter:
          year:
            $gte: 2020
        k: 3
        vector:
        - 1
        - 0
        - 0
      properties:
        after:
          $ref: "#/components/schemas/AfterRequest"
        allowPartial:
          type: boolean
          description: "Answer without a shard or group that cannot be reached, and\
            \ set `partial`. Otherwise that is a 503."
        consistency:
          type: string
          description: "Which writes the read sees. `session`, the default: all that\
            \ this gateway has acknowledged. `strong`: all that any gateway has. `eventual`:\
            \ whatever the replica has."
          enum:
          - eventual
          - session
          - strong
        diversity:
          type: number
          format: double
          description: "From 0 to 1, how much to prefer hits that differ from each\
            \ other, by maximal marginal relevance."
        exact:
          type: boolean
          description: Score every point.
        explain:
          type: boolean
          description: Add an `explanation` to the answer.
        filter:
          $ref: "#/components/schemas/Filter"
        fusion:
          $ref: "#/components/schemas/FusionRequest"
        groupBy:
          $ref: "#/components/schemas/GroupByRequest"
        id:
          type: string
          description: A stored point to search from. It is left out of the hits.
        include:
          type: array
          description: "The parts of each point to return. The default is `metadata`\
            \ and `document`, and for `get` also `vector`."
          items:
            type: string
            enum:
            - metadata
            - document
            - vector
          nullable: true
        k:
          type: integer
          format: int64
          description: "How many hits: 10 by default, and at most 10,000."
        minSequence:
          type: integer
          format: int64
          description: "The `sequence` of a write that the read must see, through\
            \ whichever gateway it was made."
        mode:
          type: string
          description: "By default, each side that there is both a query and an index\
            \ for."
          enum:
          - vector
          - keyword
          - hybrid
        offset:
          type: integer
          format: int64
          description: "How many hits to skip. With k it may be at most 10,000, or\
            \ 1,000 with `diversity`."
        recall:
          type: number
          format: double
          description: In place of the collection's `targetRecall`.
        scoreThreshold:
          type: number
          format: double
          description: "For the vector side, a floor for cosine and dot, and a ceiling\
            \ for l2."
        tenant:
          type: string
          description: "1 to 512 bytes of UTF-8. Every call on the points of a `multiTenant`\
            \ collection names one, or has a key that does. Ids are separate for each."
        text:
          type: string
          description: "Plain words of up to 32 KiB, with no syntax. With an embedder\
            \ it is also the query of the vector side."
        tuning:
          $ref: "#/components/schemas/TuningRequest"
        vector:
          $ref: "#/components/schemas/Vector"
    SearchResult:
      type: object
      properties:
        explanation:
          $ref: "#/components/schemas/Explanation"
        hits:
          type: array
          description: Closest first.
          items:
            $ref: "#/components/schemas/Point"
        partial:
          type: boolean
          description: "Present, and true, if a shard or group was left out."
      required:
      - hits
    Sharding:
      type: object
      properties:
        filterGroups:
          type: integer
          format: int32
          description: "How many groups the compressed index is split into. By default,\
            \ as many as have workers."
        policy:
          type: string
          description: '`id` spreads full vectors by a hash of the id. `ivf` keeps
            neighbouring partitions on one shard.'
          enum:
          - id
          - ivf
        refineShards:
          type: integer
          format: int32
          description: "How many shards hold the full vectors. By default, as many\
            \ as have workers."
    ShardingRequest:
      type: object
      properties:
        filterGroups:
          type: integer
          format: int64
          description: "How many groups the compressed index is split into. By default,\
            \ as many as have workers."
        policy:
          type: string
          description: '`id` spreads full vectors by a hash of the id. `ivf` keeps
            neighbouring partitions on one shard.'
          enum:
          - id
          - ivf
        refineShards:
          type: integer
          format: int64
          description: "How many shards hold the full vectors. By default, as many\
            \ as have workers."
    Size:
      type: object
      description: What one replica of each group and shard holds together; null while
        one does not answer.
      nullable: true
      properties:
        filterBytes:
          type: integer
          format: int64
          description: "Codes, ids and metadata with its index."
        refineBytes:
          type: integer
          format: int64
          description: "Full vectors and documents, most of them in mapped files."
        tombstones:
          type: integer
          format: int64
          description: Dead rows that await compaction.
    Tenant:
      type: object
      properties:
        count:
          type: integer
          format: int64
          description: Its points.
        tenant:
          type: string
          description: Its name.
    TenantList:
      type: object
      properties:
        nextCursor:
          type: string
          description: Null on the last page.
          nullable: true
        tenants:
          type: array
          description: In the order of their code points. A tenant's key sees only
            its own.
          items:
            $ref: "#/components/schemas/Tenant"
    TextIndex:
      type: object
      description: The keyword index; null if there is none.
      nullable: true
      properties:
        language:
          type: string
          description: "How documents and queries are cut into terms: `english`, the\
            \ default, or another of those that the manual lists. `none` is for mixed\
            \ or unknown languages, and handles Chinese and Japanese."
        state:
          type: string
          description: "While it is `building`, keyword searches use the earlier one\
            \ if there is any."
          enum:
          - building
          - ready
    TextIndexRequest:
      type: object
      description: Turns the keyword index on. A collection that has points builds
        it while it serves.
      properties:
        language:
          type: string
          description: "How documents and queries are cut into terms: `english`, the\
            \ default, or another of those that the manual lists. `none` is for mixed\
            \ or unknown languages, and handles Chinese and Japanese."
    Traffic:
      type: object
      description: Running totals of what has succeeded through this gateway since
        its start.
      properties:
        searchSeconds:
          type: number
          format: double
          description: The time that those searches took together.
        searches:
          type: integer
          format: int64
          description: "Each search of a batch counts, and takes as long as the batch."
        writeSeconds:
          type: number
          format: double
          description: The time that those writes took together.
        writes:
          type: integer
          format: int64
          description: "Requests to upsert, update or delete points."
    Tuning:
      type: object
      description: Null for an exact search.
      nullable: true
      properties:
        candidates:
          type: integer
          format: int32
          description: How many points the filter stage hands on to be scored exactly.
        earlyTermination:
          $ref: "#/components/schemas/EarlyTermination"
        nprobe:
          type: integer
          format: int32
          description: The most partitions to scan. A filter widens it.
    TuningRequest:
      type: object
      description: Taken as given.
      properties:
        candidates:
          type: integer
          format: int64
          description: How many points the filter stage hands on to be scored exactly.
        earlyTermination:
          $ref: "#/components/schemas/EarlyTerminationRequest"
        nprobe:
          type: integer
          format: int64
          description: The most partitions to scan. A filter widens it.
      required:
      - candidates
      - nprobe
    UpdateRequest:
      type: object
      description: "Either `points`, or a `filter` that has a condition with the `metadata`\
        \ to merge into every match."
      example:
        points:
        - id: tea
          metadata:
            year: 2025
      properties:
        filter:
          $ref: "#/components/schemas/Filter"
        metadata:
          $ref: "#/components/schemas/Metadata"
        points:
          type: array
          description: "Up to 10,000."
          items:
            $ref: "#/components/schemas/MetadataUpdate"
          nullable: true
        tenant:
          type: string
          description: "1 to 512 bytes of UTF-8. Every call on the points of a `multiTenant`\
            \ collection names one, or has a key that does. Ids are separate for each."
    UpsertRequest:
      type: object
      description: "With `replace`, the same atomic write deletes the points that\
        \ match that filter and are not in `points`."
      example:
        points:
        - document: How to brew tea
          id: tea
          metadata:
            lang: en
            year: 2024
          vector:
          - 0.9
          - 0.1
          - 0
      properties:
        points:
          type: array
          description: "Up to 10,000."
          items:
            $ref: "#/components/schemas/NewPoint"
        replace:
          $ref: "#/components/schemas/Filter"
        tenant:
          type: string
          description: "1 to 512 bytes of UTF-8. Every call on the points of a `multiTenant`\
            \ collection names one, or has a key that does. Ids are separate for each."
      required:
      - points
    UpsertResult:
      type: object
      properties:
        deleted:
          type: integer
          format: int64
          description: How many points `replace` deleted.
        sequence:
          type: integer
          format: int64
          description: The write's place in the collection's log. Pass it as `minSequence`
            to read this write anywhere.
        upserted:
          type: integer
          format: int32
          description: How many points the request held.
    Vector:
      description: "Numbers, or base64 of little-endian float32."
      oneOf:
      - type: array
        items:
          type: number
          format: float
      - type: string
    WriteResult:
      type: object
      properties:
        deleted:
          type: integer
          format: int64
          description: Of a delete; how many points it found. Left out if a delete
            by ids could not ask a filter group.
        sequence:
          type: integer
          format: int64
          description: The write's place in the collection's log. Pass it as `minSequence`
            to read this write anywhere.
        updated:
          type: integer
          format: int64
          description: Of an update; how many points it found.
  securitySchemes:
    key:
      description: "`HAKES_API_KEY`, `HAKES_READ_KEY`, a key from `/v1/keys`, or a\
        \ JSON Web Token. A server without keys needs none."
      scheme: bearer
      type: http
