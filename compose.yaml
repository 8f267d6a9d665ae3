# Build the image in the clone with `docker build -t licsign .`, and copy this file to the folder that `licsign init` set
# up. It needs Compose 2.24 or later. docs/deploy.md has the steps.
name: licsign

services:
  licsign:
    image: licsign
    # An image of this name in a registry is a stranger's.
    pull_policy: never
    restart: unless-stopped
    # Requests in flight get 25 seconds.
    stop_grace_period: 30s
    init: true
    read_only: true
    cap_drop: [ALL]
    security_opt: [no-new-privileges:true]
    env_file:
      - { path: .env, required: false }
      - { path: .env.licsign, required: false }
    environment:
      LICSIGN_PORT: 8080
      LICSIGN_BACKUP_TO: /backups
    # For the proxy on this machine, which speaks HTTPS.
    ports: ['127.0.0.1:8080:8080']
    working_dir: /vendor
    volumes:
      - .:/vendor:ro
      - ledger:/data
      - backups:/backups
    tmpfs: [/tmp]
    depends_on:
      postgres: { condition: service_healthy, required: false }

  # To use it, add to .env:
  #   COMPOSE_PROFILES=postgres
  #   POSTGRES_PASSWORD=a long random one
  #   PGPASSWORD=${POSTGRES_PASSWORD}
  #   LICSIGN_LEDGER=postgres://licsign@postgres/licsign
  postgres:
    profiles: [postgres]
    image: docker.io/library/postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: licsign
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the server that only sets the database up does not answer.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=licsign]
      interval: 5s
      retries: 20

volumes:
  ledger:
  backups:
  postgres:
