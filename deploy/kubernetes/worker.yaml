apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  selector:
    matchLabels: { app: worker }
  template:
    metadata:
      labels: { app: worker }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9464" }
    spec:
      # Time to finish the running jobs when scaling down.
      terminationGracePeriodSeconds: 120
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true }
      containers:
        - name: worker
          image: parlut
          args: [worker, --threads, "2", --host, 0.0.0.0, --port, "9464"]
          env:
            - name: PASSWORD
              valueFrom:
                secretKeyRef: { name: parlut, key: nats-password }
            - name: PARLUT_NATS
              value: nats://parlut:$(PASSWORD)@nats:4222
          # A worker that has lost NATS or its queue is not ready, but it reconnects by itself and needs no restart.
          readinessProbe:
            httpGet: { path: /healthz, port: 9464 }
          livenessProbe:
            httpGet: { path: /metrics, port: 9464 }
            initialDelaySeconds: 15
            timeoutSeconds: 10
          resources:
            requests: { cpu: "2", memory: 2Gi }
            limits: { memory: 2Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: worker
spec:
  selector: { app: worker }
  ports:
    - port: 9464
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: { name: worker }
  # Any worker reports the whole queue's depth, so one must stay.
  minReplicaCount: 1
  maxReplicaCount: 250
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # A round may be over in a minute. By default the pods would only double every 15 s.
        scaleUp:
          policies: [{ type: Pods, value: 250, periodSeconds: 15 }]
  triggers:
    - type: metrics-api
      metadata:
        url: http://worker.parlut:9464/queue
        valueLocation: depth
        # A thread for each unfinished job, since a round lasts until its last job ends. Keep it equal to --threads.
        targetValue: "2"
