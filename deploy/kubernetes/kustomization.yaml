# Needs KEDA, and a secret "parlut" with the keys nats-password and redis-password. See docs/cluster.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: parlut
resources: [nats.yaml, redis.yaml, worker.yaml]
images:
  # Where you pushed the image built from deploy/Dockerfile.
  - name: parlut
    newName: parlut
    newTag: latest
