# One Redis that syncs every write. docs/redis.md says what a replicated one trades for its availability.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: hakes-redis
  labels: &labels
    app.kubernetes.io/name: hakes
    app.kubernetes.io/component: redis
spec:
  replicas: 1
  serviceName: hakes-redis
  selector:
    matchLabels: *labels
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        fsGroup: 999
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: redis
          image: redis:7.2-alpine
          args:
            - redis-server
            - --appendonly
            - "yes"
            - --appendfsync
            - always
            # Half the memory limit: a rewrite of the append-only file can copy all the rest. Past it, Redis refuses writes.
            - --maxmemory
            - 1gb
            - --maxmemory-policy
            - noeviction
            - --rdbcompression
            - "no"
            - --requirepass
            - $(REDISCLI_AUTH)
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: hakes, key: redis-password}
          ports:
            - containerPort: 6379
          readinessProbe:
            exec:
              command: [redis-cli, -e, ping]
            periodSeconds: 2
          resources:
            requests: {cpu: 500m, memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 10Gi
---
apiVersion: v1
kind: Service
metadata:
  name: hakes-redis
spec:
  selector:
    app.kubernetes.io/name: hakes
    app.kubernetes.io/component: redis
  ports:
    - port: 6379
