# CROSSHATCH_API_KEYS=$(openssl rand -hex 24) docker compose up --build --scale worker=2
x-crosshatch: &crosshatch
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *crosshatch
    command: [api]
    environment:
      REDIS_URL: redis://redis:6379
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
      REDIS_URL: redis://redis:6379
      CROSSHATCH_DRAIN_SECONDS: '20'

  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, 'yes', --appendfsync, always, --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes:
      - redis-data:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 3s
      retries: 60

volumes:
  redis-data:
