# Stateless: scale freely.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: hakes-gateway
  labels: &labels
    app.kubernetes.io/name: hakes
    app.kubernetes.io/component: gateway
spec:
  replicas: 2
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
          args: [serve, --role=gateway]
          env:
            - name: HAKES_API_KEY
              valueFrom:
                secretKeyRef: {name: hakes, key: api-key}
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
          # Serves on while the service takes this pod out of its endpoints.
          lifecycle:
            preStop:
              exec:
                command: [sleep, "5"]
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
---
apiVersion: v1
kind: Service
metadata:
  name: hakes
spec:
  selector:
    app.kubernetes.io/name: hakes
    app.kubernetes.io/component: gateway
  ports:
    - port: 8080
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: hakes-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: hakes
      app.kubernetes.io/component: gateway
