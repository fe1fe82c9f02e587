# With NATS_PASSWORD and REDIS_PASSWORD set: docker compose -f deploy/compose.yaml up --scale worker=4
# The ports are published on loopback, unless PARLUT_LISTEN names another address.
name: parlut

services:
  nats:
    image: nats:2.9-alpine
    command: [nats-server, --config, /etc/nats/parlut.conf, --addr, 0.0.0.0, --port, "4222"]
    user: "1000:1000"
    environment:
      # NATS parses the value. Without the inner quotes, a password that begins with a digit would be a number.
      NATS_PASSWORD: '"${NATS_PASSWORD:?set NATS_PASSWORD}"'
    volumes: ["./nats.conf:/etc/nats/parlut.conf:ro"]
    ports: ["${PARLUT_LISTEN:-127.0.0.1}:4222:4222"]
    restart: unless-stopped

  redis:
    image: redis:7-alpine
    command:
      - redis-server
      - --bind
      - 0.0.0.0
      - --port
      - "6379"
      - --requirepass
      - ${REDIS_PASSWORD:?set REDIS_PASSWORD}
      - --maxmemory
      - 1gb
      - --maxmemory-policy
      - allkeys-lru
    ports: ["${PARLUT_LISTEN:-127.0.0.1}:6379:6379"]
    restart: unless-stopped

  worker:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    environment:
      PARLUT_NATS: nats://parlut:${NATS_PASSWORD:?set NATS_PASSWORD}@nats:4222
      PARLUT_THREADS: ${PARLUT_THREADS:-1}
    depends_on: [nats]
    read_only: true
    cap_drop: [ALL]
    # Time to finish the running jobs.
    stop_grace_period: 2m
    restart: unless-stopped
