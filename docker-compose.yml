# The service on a whole cluster, with daily backups. Its secrets and settings go in .env; see docs/production.md.

x-container: &container
  restart: unless-stopped
  networks: [store]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  # Docker's default keeps a log until the disk is full.
  logging: { driver: local }

x-tarantool: &tarantool
  <<: *container
  build:
    context: cluster
    args:
      BASE_IMAGE: ${DEBIAN_IMAGE:-debian:bookworm-slim}
      TARANTOOL_REPOSITORY: ${TARANTOOL_REPOSITORY:-}
      ROCKS_SERVER: ${BURROW_ROCKS_SERVER:-}
  command: [tarantool, /opt/burrow/cluster/init.lua]

# The folder that BURROW_EXTENSION names on this host.
x-extension: &extension
  type: bind
  source: ${BURROW_EXTENSION:-/dev/null}
  target: /opt/extension
  read_only: true

x-router-environment: &router-environment
  BURROW_EXTENSION: ${BURROW_EXTENSION:+/opt/extension}
  TARANTOOL_WORKDIR: /var/lib/burrow
  TARANTOOL_CLUSTER_COOKIE: ${BURROW_CLUSTER_COOKIE:?is a secret that you must set}
  TARANTOOL_BUCKET_COUNT: ${BURROW_CLUSTER_BUCKETS:-30000}

x-storage-environment: &storage-environment
  <<: *router-environment
  BURROW_STORE_MEMORY: ${BURROW_STORE_MEMORY:-512MB}
  BURROW_STORE_SYNC: ${BURROW_STORE_SYNC:-}
  TARANTOOL_MEMTX_MEMORY:

x-burrow: &burrow
  <<: *container
  build:
    context: .
    args:
      BASE_IMAGE: ${NODE_IMAGE:-node:24-bookworm-slim}
      TARANTOOL_REPOSITORY: ${TARANTOOL_REPOSITORY:-}

x-with-settings: &with-settings
  <<: *burrow
  env_file: [{ path: .env, required: false }, deploy/compose/from-the-shell.env]
  environment:
    # Not the service's to know.
    BURROW_CLUSTER_COOKIE: ''
    BURROW_STATEBOARD_PASSWORD: ''
    BURROW_EXTENSION: ''
    BURROW_EXTENSION_PASSWORD: ''
    BURROW_HOST: 0.0.0.0
    BURROW_PORT: ${BURROW_PORT:-8080}
    BURROW_DATA_DIR: /var/lib/burrow
    BURROW_TARANTOOL_NODES: router-1:3301,router-2:3301
    BURROW_TARANTOOL_PASSWORD: ${BURROW_TARANTOOL_PASSWORD:?is a secret that you must set}
    BURROW_SECRET_KEY: ${BURROW_SECRET_KEY:?is a secret that you must set}
    BURROW_PUBLIC_URL: ${BURROW_PUBLIC_URL:-http${BURROW_TLS_CERT:+s}://localhost:${BURROW_PORT:-8080}}
    # A proxy on this host reaches the container from the gateway. Once BURROW_HOST opens the port, strangers may too.
    BURROW_TRUST_PROXY: ${BURROW_TRUST_PROXY:-${BURROW_HOST:-gateway}}
    # For Prometheus. It is not published.
    BURROW_METRICS_PORT: ${BURROW_METRICS_PORT:-9464}
  depends_on:
    bootstrap: { condition: service_completed_successfully }

services:
  burrow:
    <<: *with-settings
    command: [burrow, serve]
    networks: [default, store]
    ports: ['${BURROW_HOST:-127.0.0.1}:${BURROW_PORT:-8080}:${BURROW_PORT:-8080}']
    # The first holds the audit log. The second is for the files that settings name, such as the certificate.
    volumes: ['service:/var/lib/burrow', './config:/etc/burrow:ro']
    # Longer than BURROW_SHUTDOWN_TIMEOUT.
    stop_grace_period: 30s

  # It also runs "burrow restore".
  backup:
    <<: *with-settings
    command:
      [burrow, backup, /var/backups/burrow, '--keep=${BACKUP_KEEP:-14}', '--every=${BACKUP_EVERY:-24h}']
    networks: [default, store]
    volumes: ['service:/var/lib/burrow', './config:/etc/burrow:ro', 'backups:/var/backups/burrow']
    healthcheck: { disable: true }

  prometheus:
    <<: *container
    profiles: [monitoring]
    image: ${PROMETHEUS_IMAGE:-prom/prometheus:v3.5.0}
    networks: [default]
    ports: ['127.0.0.1:9090:9090']
    volumes:
      - ./deploy/compose/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  # Joins the instances and migrates, then exits. It also runs "burrow cluster status" and "promote".
  bootstrap:
    <<: *burrow
    restart: 'no'
    command: [burrow, cluster, bootstrap]
    environment:
      BURROW_DATA_DIR: /var/lib/burrow
      BURROW_CLUSTER_TOPOLOGY: /opt/burrow/deploy
      BURROW_CLUSTER_COOKIE: ${BURROW_CLUSTER_COOKIE:?is a secret that you must set}
      BURROW_STATEBOARD_PASSWORD: ${BURROW_STATEBOARD_PASSWORD:?is a secret that you must set}
      BURROW_TARANTOOL_USERNAME: ${BURROW_TARANTOOL_USERNAME:-}
      BURROW_TARANTOOL_PASSWORD: ${BURROW_TARANTOOL_PASSWORD:?is a secret that you must set}
      BURROW_EXTENSION_USERNAME: ${BURROW_EXTENSION_USERNAME:-}
      BURROW_EXTENSION_PASSWORD: ${BURROW_EXTENSION_PASSWORD:-}
    volumes: ['bootstrap:/var/lib/burrow']
    healthcheck: { disable: true }
    depends_on: [stateboard, router-1, router-2, s1-a, s1-b, s2-a, s2-b]

  stateboard:
    <<: *tarantool
    command: [tarantool, /opt/burrow/cluster/stateboard.init.lua]
    environment:
      TARANTOOL_WORKDIR: /var/lib/burrow
      TARANTOOL_LISTEN: stateboard:4401
      TARANTOOL_PASSWORD: ${BURROW_STATEBOARD_PASSWORD:?is a secret that you must set}
    volumes: ['stateboard:/var/lib/burrow']

  router-1:
    <<: *tarantool
    environment:
      <<: *router-environment
      TARANTOOL_INSTANCE_NAME: router-1
      TARANTOOL_ADVERTISE_URI: router-1:3301
    volumes: ['router-1:/var/lib/burrow', *extension]

  router-2:
    <<: *tarantool
    environment:
      <<: *router-environment
      TARANTOOL_INSTANCE_NAME: router-2
      TARANTOOL_ADVERTISE_URI: router-2:3301
    volumes: ['router-2:/var/lib/burrow', *extension]

  s1-a:
    <<: *tarantool
    environment:
      <<: *storage-environment
      TARANTOOL_INSTANCE_NAME: s1-a
      TARANTOOL_ADVERTISE_URI: s1-a:3301
    volumes: ['s1-a:/var/lib/burrow', *extension]

  s1-b:
    <<: *tarantool
    environment:
      <<: *storage-environment
      TARANTOOL_INSTANCE_NAME: s1-b
      TARANTOOL_ADVERTISE_URI: s1-b:3301
    volumes: ['s1-b:/var/lib/burrow', *extension]

  s2-a:
    <<: *tarantool
    environment:
      <<: *storage-environment
      TARANTOOL_INSTANCE_NAME: s2-a
      TARANTOOL_ADVERTISE_URI: s2-a:3301
    volumes: ['s2-a:/var/lib/burrow', *extension]

  s2-b:
    <<: *tarantool
    environment:
      <<: *storage-environment
      TARANTOOL_INSTANCE_NAME: s2-b
      TARANTOOL_ADVERTISE_URI: s2-b:3301
    volumes: ['s2-b:/var/lib/burrow', *extension]

networks:
  # Traffic to and between the instances is not encrypted, so their network leads nowhere else.
  store: { internal: true }

volumes:
  service:
  backups:
  prometheus:
  bootstrap:
  stateboard:
  router-1:
  router-2:
  s1-a:
  s1-b:
  s2-a:
  s2-b:
