# A gateway, two filter replicas, two refine shards and Redis. docs/deploy.md says how to start it.
x-node: &node
  image: hakes:0.2.0
  environment: &shared
    HAKES_REDIS: redis://:${REDIS_PASSWORD:?set it to a long random text}@redis:6379
    HAKES_CLUSTER_KEY: ${HAKES_CLUSTER_KEY:?set it to a long random text}
  depends_on:
    redis:
      condition: service_healthy
  restart: unless-stopped
  stop_grace_period: 1m

services:
  redis:
    image: redis:7.2-alpine
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      # Half of mem_limit: a rewrite of the append-only file can copy all the rest. Past it, Redis refuses writes.
      - --maxmemory
      - 1gb
      - --maxmemory-policy
      - noeviction
      - --rdbcompression
      - "no"
      - --requirepass
      - ${REDIS_PASSWORD}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 2s
      start_period: 5m
    volumes:
      - redis:/data
    mem_limit: 2g
    restart: unless-stopped

  gateway:
    <<: *node
    command: [serve, --role=gateway]
    environment:
      <<: *shared
      HAKES_API_KEY: ${HAKES_API_KEY:?set it to a long random text}
    ports:
      - 127.0.0.1:8080:8080

  # A worker advertises its name, which outlasts its container's address: the log is kept for a node that is known.
  filter-0:
    <<: *node
    command: [serve, --role=filter, "--advertise=http://filter-0:8080"]
    volumes:
      - filter-0:/data

  filter-1:
    <<: *node
    command: [serve, --role=filter, "--advertise=http://filter-1:8080"]
    volumes:
      - filter-1:/data

  refine-0:
    <<: *node
    command: [serve, --role=refine, --shard=0, "--advertise=http://refine-0:8080"]
    volumes:
      - refine-0:/data

  refine-1:
    <<: *node
    command: [serve, --role=refine, --shard=1, "--advertise=http://refine-1:8080"]
    volumes:
      - refine-1:/data

volumes:
  redis:
  filter-0:
  filter-1:
  refine-0:
  refine-1:
