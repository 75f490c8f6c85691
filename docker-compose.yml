# A cluster to try on one machine. See docs/deploy.md.
#
#   docker compose up --build --detach --scale silo=3
#   docker compose run --rm client submit examples/portfolio.json --id first
#   docker compose run --rm client watch first

# One image for all, which `certificates` builds. `up --build` would pass over an image of the client's own.
x-sastro: &sastro
  image: sastro-compose
  pull_policy: never
  read_only: true
  tmpfs: ["/tmp:exec,mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

# The key is no secret: it opens only the emulator below, which publishes no port.
x-cluster: &cluster
  SASTRO_STORE: azure
  SASTRO_AZURE_STORAGE: "DefaultEndpointsProtocol=http;AccountName=sastro;AccountKey=Zm9yIHRyaWFscyBvbmx5;\
    BlobEndpoint=http://azurite:10000/sastro;TableEndpoint=http://azurite:10002/sastro"
  SASTRO_TLS: /tls

services:
  azurite:
    image: mcr.microsoft.com/azure-storage/azurite:3.35.0
    command: [azurite, --location, /data, --skipApiVersionCheck, --disableProductStyleUrl, --disableTelemetry, --silent,
              --blobHost, 0.0.0.0, --blobPort, "10000", --queueHost, 127.0.0.1, --queuePort, "10001",
              --tableHost, 0.0.0.0, --tablePort, "10002"]
    environment:
      AZURITE_ACCOUNTS: sastro:Zm9yIHRyaWFscyBvbmx5
    volumes: ["store:/data"]
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, "10002"]
      interval: 2s
      retries: 30
    restart: unless-stopped

  # Runs at every start, and makes the certificates at the first.
  certificates:
    <<: *sastro
    build:
      context: .
      dockerfile: deploy/Dockerfile
    command: [certificates, --out, /tls, --if-missing]
    volumes: ["tls:/tls"]
    network_mode: none

  # Each silo advertises its container's address, so all can use the same ports.
  silo:
    <<: *sastro
    command: [silo, --slots, "${SASTRO_SLOTS:-2}", --simulators, /simulators/catalog.json,
              --listen, 0.0.0.0, --silo-port, "11111", --gateway-port, "30000", --http-listen, 0.0.0.0, --http-port, "8080"]
    environment:
      <<: *cluster
      SASTRO_DASHBOARD_TOKEN: ${SASTRO_DASHBOARD_TOKEN:-}
      OTEL_EXPORTER_OTLP_ENDPOINT: http://aspire:18889
    volumes: ["tls:/tls:ro"]
    # The host picks a free port for each: docker compose port silo 8080
    ports: ["127.0.0.1::8080"]
    healthcheck:
      test: [CMD, bash, -c, 'exec 3<>/dev/tcp/127.0.0.1/8080 && printf "GET /healthz HTTP/1.0\r\n\r\n" >&3 && grep -qx ready <&3']
      interval: 5s
      start_period: 5m
    # Allow the longest call, and 30 s to leave. A silo that is done sooner stops sooner.
    stop_grace_period: ${SASTRO_GRACE:-10m}
    restart: unless-stopped
    depends_on:
      azurite: {condition: service_healthy}
      certificates: {condition: service_completed_successfully}

  # It does not depend on the silos, since starting it would then undo their --scale.
  client:
    <<: *sastro
    profiles: [client]
    command: [silos]
    environment: *cluster
    volumes: ["tls:/tls:ro", "${SASTRO_WORK:-.}:/work"]

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes: ["./deploy/prometheus:/etc/prometheus:ro", "metrics:/prometheus"]
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.3.1
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/dashboards/sastro.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    volumes: ["./deploy/grafana:/etc/grafana/provisioning:ro"]
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped
    depends_on: [prometheus]

  aspire:
    image: mcr.microsoft.com/dotnet/aspire-dashboard:13.6
    environment:
      ASPIRE_DASHBOARD_UNSECURED_ALLOW_ANONYMOUS: "true"
      ASPIRE_DASHBOARD_TELEMETRY_OPTOUT: "true"
    ports: ["127.0.0.1:18888:18888"]
    restart: unless-stopped

volumes:
  store:
  tls:
  metrics:
