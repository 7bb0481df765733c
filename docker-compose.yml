# Copy .env.example to .env, fill it in, then: docker compose up --build --detach
x-teambuilder: &teambuilder
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    SECRET_KEY: ${SECRET_KEY:?set it in .env}
    DATABASE_URL: postgres://teambuilder:${POSTGRES_PASSWORD:?set it in .env}@postgres/teambuilder
    CELERY_BROKER_URL: redis://redis:6379/0
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: &logging
    driver: json-file
    options: {max-size: 10m, max-file: "5"}
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}
  # Workers and schedulers touch this file whenever they report to the database.
  healthcheck:
    test: [CMD, sh, -c, 'find "$$TEAMBUILDER_DATA/alive" -mmin -1 | grep -q .']
    interval: 15s
    start_period: 2m

services:
  web:
    <<: *teambuilder
    command: [teambuilder, web, --host, 0.0.0.0, --port, "8000"]
    # Loopback only: the TLS proxy on this machine is the way in.
    ports: ["127.0.0.1:${PORT:-8000}:8000"]
    volumes: ["backups:/data"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health/')"]
      interval: 15s
      timeout: 10s
      start_period: 2m

  worker:
    <<: *teambuilder
    command: [teambuilder, worker]
    # Time to finish a thorough search.
    stop_grace_period: 75s

  scheduler:
    <<: *teambuilder
    command: [teambuilder, scheduler]

  postgres:
    image: postgres:17
    restart: unless-stopped
    # So that a machine which dies inside a transaction does not hold its locks for hours.
    command: [postgres, -c, tcp_keepalives_idle=30, -c, tcp_keepalives_interval=10]
    shm_size: 256m
    logging: *logging
    environment:
      POSTGRES_USER: teambuilder
      POSTGRES_DB: teambuilder
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, teambuilder]
      interval: 5s
      start_period: 1m

  # Keeps nothing on disk: a lost message is sent again from the database.
  redis:
    image: redis:7
    restart: unless-stopped
    logging: *logging
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  postgres:
  backups:
