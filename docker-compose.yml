# cp .env.example .env, fill it in, then `docker compose up -d`. `docker compose logs web` shows the set-up link.
name: calchain

x-calchain: &calchain
  build: .
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://calchain@database/calchain
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://broker:6379/0
    CALCHAIN_URL: ${CALCHAIN_URL:-http://127.0.0.1:8000}
    CALCHAIN_HOSTS: ${CALCHAIN_HOSTS:-}
    CALCHAIN_SMTP_URL: ${CALCHAIN_SMTP_URL:-}
    CALCHAIN_MAIL_FROM: ${CALCHAIN_MAIL_FROM:-}
    CALCHAIN_PROXIES: ${CALCHAIN_PROXIES:-}
    CALCHAIN_API_RATE: ${CALCHAIN_API_RATE:-}
    CALCHAIN_PULSE: /tmp/pulse
  # The keys and the audit trail's latest hash: every process must see the same ones.
  volumes:
    - data:/data

x-background: &background
  <<: *calchain
  # The web service migrates the database before it turns healthy.
  depends_on:
    web: {condition: service_healthy}
  healthcheck:
    test: ["CMD-SHELL", "find $$CALCHAIN_PULSE -mmin -1 | grep -q ."]
    interval: 15s
    start_period: 60s

services:
  web:
    <<: *calchain
    ports:
      - ${CALCHAIN_LISTEN:-127.0.0.1:8000}:8000
    depends_on:
      database: {condition: service_healthy}
      broker: {condition: service_healthy}
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=8)"]
      interval: 5s
      timeout: 10s
      start_period: 10m

  worker:
    <<: *background
    command: celery --app=labsite worker --queues=short --hostname=short@%h --concurrency=2

  long-worker:
    <<: *background
    command: celery --app=labsite worker --queues=long --hostname=long@%h --concurrency=1

  # Exactly one. It queues lost jobs again and starts the scheduled work.
  beat:
    <<: *background
    command: celery --app=labsite beat

  database:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: calchain
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=calchain"]
      interval: 5s
      start_period: 60s

  # It keeps nothing on disk: jobs are in the database.
  broker:
    image: redis:7.0
    restart: unless-stopped
    command: redis-server --save "" --appendonly no
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  data:
  database:
