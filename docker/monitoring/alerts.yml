# Alert rules for Prometheus. They expect every node as a target of the job "hakes", as in prometheus.yml.
groups:
  # One for each kind of problem that /v1/cluster shows. Gateways report alike, so each fires once for all of them.
  - name: hakes-problems
    rules:
      - alert: HakesNoReplica
        expr: max by (kind) (hakes_problems{job="hakes",kind="no_replica"}) > 0
        for: 15s
        labels: {severity: critical}
        annotations:
          summary: A shard or group has no replica that serves, so searches fail.
          description: >-
            Run `hakes status` to see which. Bring its worker back on its data folder, or restore a backup if that is
            lost.

      - alert: HakesDataLost
        expr: max by (kind) (hakes_problems{job="hakes",kind="data_lost"}) > 0
        for: 0s
        labels: {severity: critical}
        annotations:
          summary: Acknowledged changes have been lost.
          description: >-
            Stop the writers, and follow "When Redis has lost data" in docs/redis.md before you restart anything.

      - alert: HakesRedisUnavailable
        expr: max by (kind) (hakes_problems{job="hakes",kind="redis_unavailable"}) > 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: A gateway cannot reach Redis, so writes fail.
          description: >-
            Start Redis, or mend the way to it. The nodes reconnect by themselves.

      - alert: HakesWritesRefused
        expr: max by (kind) (hakes_problems{job="hakes",kind="writes_refused"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The log is refusing writes.
          description: >-
            Run `hakes status` for the cause. Make room in Redis or on the disk, or bring back the replica that holds
            the log up.

      - alert: HakesMemoryFull
        expr: max by (kind) (hakes_problems{job="hakes",kind="memory_full"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A node's memory is full, so writes get 507.
          description: >-
            Run `hakes status` to see which. Delete points or collections, or restart it with a larger heap.

      - alert: HakesReplicaLost
        expr: max by (kind) (hakes_problems{job="hakes",kind="replica_lost"}) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A replica is away or damaged, and another serves in its place.
          description: >-
            Run `hakes status` to see which. Bring it back or start another. A worker that has stopped is forgotten
            after ten minutes, which ends this alert but not HakesNodeDown.

      - alert: HakesCheckpointFailing
        expr: max by (kind) (hakes_problems{job="hakes",kind="checkpoint_failing"}) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A node cannot save its checkpoints, so writes stop once the log is full.
          description: >-
            Run `hakes status` to see which. Make room on its disk, or mend its data folder.

      - alert: HakesCatchingUpSlowly
        expr: max by (kind) (hakes_problems{job="hakes",kind="catching_up"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: A node has been catching up for a long time.
          description: >-
            Run `hakes status` to see whether its lag is falling. If it is not, read the node's log, and slow the
            writers.

  # What a gateway cannot say of itself, and what is not yet a problem.
  - name: hakes-service
    rules:
      - alert: HakesNodeDown
        expr: up{job="hakes"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The node at {{ $labels.instance }} does not answer Prometheus.
          description: >-
            Start it, or check the key that Prometheus sends. While no gateway answers, no other problem is reported.

      - alert: HakesNotWatched
        expr: absent(up{job="hakes"})
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Prometheus has no target in the job hakes.
          description: >-
            List every node under a job of that name, or none of these rules can fire.

      - alert: HakesRequestsFailing
        expr: |
          sum(rate(http_server_requests_seconds_count{job="hakes",uri!~"/actuator.*|/internal.*",status=~"5.."}[5m]))
            / sum(rate(http_server_requests_seconds_count{job="hakes",uri!~"/actuator.*|/internal.*"}[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: More than 5% of requests fail with a server error.
          description: >-
            Run `hakes status`, and read the gateway's log and the detail of a failed answer.

      - alert: HakesOverloaded
        expr: |
          sum(rate(http_server_requests_seconds_count{job="hakes",uri!~"/actuator.*|/internal.*",status="429"}[5m]))
            / sum(rate(http_server_requests_seconds_count{job="hakes",uri!~"/actuator.*|/internal.*"}[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than 5% of requests get 429.
          description: >-
            Slow the clients or add replicas, unless the detail of the answers names a key that is past its own rate.

      - alert: HakesMemoryHigh
        expr: hakes_memory_used_bytes{job="hakes"} / hakes_memory_limit_bytes{job="hakes"} > 0.8
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The indexes at {{ $labels.instance }} take {{ $value | humanizePercentage }} of their memory.
          description: >-
            Writes get 507 at the limit. Delete points or collections, or restart the node with a larger heap.

      - alert: HakesReplicaLagging
        expr: max by (instance) (hakes_replica_lag{job="hakes"}) > 1000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The node at {{ $labels.instance }} is {{ $value }} writes behind.
          description: >-
            Check its CPU and its disk. Writers get 429 once the log is full.

      - alert: HakesRecallLow
        expr: |
          max by (collection) (hakes_recall{job="hakes",kind="high"})
            < min by (collection) (hakes_recall{job="hakes",kind="target"})
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: The recall of {{ $labels.collection }} is below its target, with its whole 95% interval.
          description: >-
            Run a tune or a train job on it, or turn autoMaintain on.
