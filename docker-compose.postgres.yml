# Puts the cluster of docker-compose.yml on PostgreSQL, in place of Azurite. See docs/deploy.md.
#
#   export COMPOSE_FILE=docker-compose.yml:docker-compose.postgres.yml
#   docker compose up --build --detach --scale silo=3

# The default password is no secret: it opens only the server below, which publishes no port.
x-cluster: &cluster
  SASTRO_STORE: postgresql://sastro@postgres:5432/sastro
  PGPASSWORD: &password ${SASTRO_POSTGRES_PASSWORD:-for trials only}

services:
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: sastro
      POSTGRES_DB: sastro
      POSTGRES_PASSWORD: *password
    volumes: ["database:/var/lib/postgresql/data"]
    # Over TCP, since the server that the image runs while it sets up answers on its socket alone.
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sastro]
      interval: 2s
      retries: 30
    restart: unless-stopped

  azurite:
    scale: 0

  silo:
    environment: *cluster
    depends_on:
      postgres: {condition: service_healthy}

  client:
    environment: *cluster

volumes:
  database:
