# Pod N serves refine shard N.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: hakes-refine
  labels: &labels
    app.kubernetes.io/name: hakes
    app.kubernetes.io/component: refine
spec:
  replicas: 2
  serviceName: hakes-refine
  podManagementPolicy: Parallel
  selector:
    matchLabels: *labels
  template:
    metadata:
      labels: *labels
    spec:
      # The nodes have no use for the HAKES_* variables that Kubernetes would derive from the service named hakes.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      volumes:
        - {name: tmp, emptyDir: {}}
      containers:
        - name: hakes
          image: hakes:0.2.0
          args: [serve, --role=refine, "--advertise=http://$(POD).hakes-refine:8080"]
          env:
            - name: POD
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - name: HAKES_SHARD
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['apps.kubernetes.io/pod-index']"}
            - name: HAKES_CLUSTER_KEY
              valueFrom:
                secretKeyRef: {name: hakes, key: cluster-key}
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: hakes, key: redis-password}
            - name: HAKES_REDIS
              value: redis://:$(REDIS_PASSWORD)@hakes-redis:6379
          ports:
            - containerPort: 8080
          startupProbe:
            httpGet: {path: /actuator/health/liveness, port: 8080}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /actuator/health/liveness, port: 8080}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /actuator/health/readiness, port: 8080}
            periodSeconds: 2
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 20Gi
---
apiVersion: v1
kind: Service
metadata:
  name: hakes-refine
spec:
  clusterIP: None
  # The gateways choose among workers by their leases, not by this service.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: hakes
    app.kubernetes.io/component: refine
  ports:
    - port: 8080
