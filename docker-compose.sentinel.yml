# CROSSHATCH_API_KEYS=$(openssl rand -hex 24) docker compose -f docker-compose.sentinel.yml up --build --scale worker=2
#
# A primary, two replicas and three sentinels. To outlive the loss of a machine, run them on three.
x-crosshatch: &crosshatch
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on: [sentinel-1, sentinel-2, sentinel-3]

x-storage: &storage
  REDIS_URL: redis://crosshatch
  CROSSHATCH_REDIS_SENTINELS: sentinel-1,sentinel-2,sentinel-3
  CROSSHATCH_REDIS_REPLICAS: '1'

# Sentinel keeps each server's role in that server's own file, so the file is written only once.
x-redis: &redis
  image: redis:7-alpine
  restart: unless-stopped
  command:
    - sh
    - -c
    - |
      [ -e /data/redis.conf ] || printf '%s\n' 'protected-mode no' 'appendonly yes' 'appendfsync always' \
        'maxmemory-policy noeviction' 'min-replicas-to-write 1' "$$ROLE" > /data/redis.conf
      exec docker-entrypoint.sh redis-server /data/redis.conf

x-sentinel: &sentinel
  image: redis:7-alpine
  restart: unless-stopped
  command:
    - sh
    - -c
    - |
      [ -e /data/sentinel.conf ] || printf '%s\n' 'sentinel monitor crosshatch 172.28.0.11 6379 2' \
        'sentinel down-after-milliseconds crosshatch 5000' 'sentinel failover-timeout crosshatch 30000' > /data/sentinel.conf
      exec docker-entrypoint.sh redis-server /data/sentinel.conf --sentinel

services:
  api:
    <<: *crosshatch
    command: [api]
    environment:
      <<: *storage
      CROSSHATCH_API_KEYS: ${CROSSHATCH_API_KEYS:?Set CROSSHATCH_API_KEYS to a long random key}
    ports:
      - 127.0.0.1:8080:8080
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 10s
      timeout: 5s
      retries: 3

  worker:
    <<: *crosshatch
    command: [worker]
    environment:
      <<: *storage
      CROSSHATCH_DRAIN_SECONDS: '20'

  redis-1:
    <<: *redis
    volumes: [redis-1:/data]
    networks: { default: { ipv4_address: 172.28.0.11 } }

  redis-2:
    <<: *redis
    environment: { ROLE: replicaof 172.28.0.11 6379 }
    volumes: [redis-2:/data]
    networks: { default: { ipv4_address: 172.28.0.12 } }

  redis-3:
    <<: *redis
    environment: { ROLE: replicaof 172.28.0.11 6379 }
    volumes: [redis-3:/data]
    networks: { default: { ipv4_address: 172.28.0.13 } }

  sentinel-1:
    <<: *sentinel
    volumes: [sentinel-1:/data]
    networks: { default: { ipv4_address: 172.28.0.21 } }

  sentinel-2:
    <<: *sentinel
    volumes: [sentinel-2:/data]
    networks: { default: { ipv4_address: 172.28.0.22 } }

  sentinel-3:
    <<: *sentinel
    volumes: [sentinel-3:/data]
    networks: { default: { ipv4_address: 172.28.0.23 } }

# The addresses are fixed because a stopped container's name no longer resolves, which stalls a failover.
networks:
  default:
    ipam:
      config:
        - subnet: 172.28.0.0/24
          ip_range: 172.28.0.128/25

volumes:
  redis-1:
  redis-2:
  redis-3:
  sentinel-1:
  sentinel-2:
  sentinel-3:
