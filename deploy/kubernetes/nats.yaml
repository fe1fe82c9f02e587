# The streams live in memory and coordinators resend what a restart loses, so there is no volume.
apiVersion: v1
kind: ConfigMap
metadata:
  name: nats
data:
  parlut.conf: |
    jetstream { store_dir: /tmp/parlut-nats }
    authorization { user: parlut, password: $NATS_PASSWORD }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: nats
spec:
  replicas: 1
  # Two servers at once would be two separate clusters.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: nats }
  template:
    metadata:
      labels: { app: nats }
    spec:
      securityContext: { runAsNonRoot: true, runAsUser: 1000 }
      containers:
        - name: nats
          image: nats:2.9-alpine
          command: [nats-server, --config, /etc/nats/parlut.conf, --addr, 0.0.0.0, --port, "4222"]
          env:
            - name: PASSWORD
              valueFrom:
                secretKeyRef: { name: parlut, key: nats-password }
            # NATS parses the value. Without the inner quotes, a password that begins with a digit would be a number.
            - name: NATS_PASSWORD
              value: '"$(PASSWORD)"'
          readinessProbe:
            tcpSocket: { port: 4222 }
          resources:
            requests: { cpu: 500m, memory: 1Gi }
          volumeMounts:
            - { name: config, mountPath: /etc/nats }
      volumes:
        - name: config
          configMap: { name: nats }
---
apiVersion: v1
kind: Service
metadata:
  name: nats
spec:
  selector: { app: nats }
  ports:
    - port: 4222
