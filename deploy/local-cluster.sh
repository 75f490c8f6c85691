#!/usr/bin/env bash
# Runs a cluster on this machine without containers. See docs/monitoring.md.
set -euo pipefail

usage() {
  cat <<'TEXT'
Usage: local-cluster.sh [--silos N] [--dir DIR] [--port N] [--sastro FILE] [--store URL] [-- SILO OPTIONS]

Starts Azurite, silos, Prometheus and the Aspire dashboard on loopback. Ctrl+C stops them all.

  --silos N      How many silos. Default: 2.
  --dir DIR      Where runs, metrics and logs are kept. Default: .sastro-cluster.
  --port N       Use the ports from N upwards: six, and one for each silo. Default: free ones.
  --sastro FILE  The sastro program, or its sastro.dll. Default: build this checkout.
  --store URL    A PostgreSQL database of yours, in place of Azurite. Give its password in PGPASSWORD or a password file.
  SILO OPTIONS   Passed to each silo, such as: -- --slots 2 --simulators catalog.json
TEXT
}

readonly azurite_version=3.35.0 aspire_version=13.6.5
deploy=$(cd "$(dirname "$0")" && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/sastro
silos=2 dir=.sastro-cluster first_port=0 program="" store=azure connection=""
silo_options=() silo_ids=() server_ids=() names=()

fail() {
  echo "error: $2" >&2
  exit "$1"
}

whole() {
  [[ $2 =~ ^[1-9][0-9]{0,4}$ ]] && (($2 <= $3)) || fail 2 "$1 is $(printf %q "$2"). Give a whole number from 1 to $3."
}

# Every user of the machine can read a command line, and this script's and its silos' last for long.
refuse_passwords() {
  local word pattern='postgres(ql)?://[^:/]*:.*@|[?&]password='
  for word; do
    [[ ! $word =~ $pattern ]] || fail 2 "A password in a URL would show in the list of processes. Give it in PGPASSWORD."
  done
}

read_options() {
  while (($#)); do
    case $1 in
      -h | --help) usage && exit ;;
      --) silo_options=("${@:2}") && return ;;
      --silos | --dir | --port | --sastro | --store) [[ -n ${2:-} ]] || fail 2 "$1 needs a value." ;;
      *) fail 2 "There is no option $(printf %q "$1"). See --help." ;;
    esac
    case $1 in
      --silos) whole "$1" "$2" 64 && silos=$2 ;;
      --port) whole "$1" "$2" 65000 && first_port=$2 ;;
      --dir) dir=$2 ;;
      --sastro) program=$2 ;;
      --store) [[ $2 =~ ^postgres(ql)?:// ]] && store=$2 || fail 2 "--store needs a URL: postgresql://USER@HOST:5432/DATABASE" ;;
    esac
    shift 2
  done
}

find_sastro() {
  if [[ -z $program ]]; then
    echo "Building sastro." >&2
    dotnet build "$deploy/../src/Sastro.Cli" --nologo --verbosity quiet >&2
    program=$deploy/../src/Sastro.Cli/bin/Debug/net10.0/sastro.dll
  fi
  [[ -f $program ]] || program=$(command -v "$program") || fail 2 "--sastro names no file or command."
  program=$(cd "$(dirname "$program")" && pwd)/$(basename "$program")
  if [[ $program == *.dll ]]; then sastro=(dotnet "$program"); else sastro=("$program"); fi
}

find_azurite() {
  azurite=$(command -v azurite) && return
  local home=$cache/azurite-$azurite_version
  azurite=$home/node_modules/.bin/azurite
  if [[ ! -f $home/installed ]]; then
    echo "Installing Azurite in $home." >&2
    mkdir -p "$home"
    npm install --prefix "$home" --no-audit --no-fund --loglevel=error "azurite@$azurite_version" >&2
    touch "$home/installed"
  fi
}

# The dashboard ships as a NuGet package for each platform, which a project of its own fetches.
find_aspire() {
  local system=linux processor=x64 project=$dir/aspire/download.csproj packages
  [[ $(uname -s) != Darwin ]] || system=osx
  [[ $(uname -m) != arm64 && $(uname -m) != aarch64 ]] || processor=arm64
  local package=aspire.dashboard.sdk.$system-$processor
  mkdir -p "$dir/aspire"
  cat >"$project" <<XML
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
  <ItemGroup><PackageDownload Include="$package" Version="[$aspire_version]" /></ItemGroup>
</Project>
XML
  packages=$(dotnet nuget locals global-packages --list --force-english-output)
  aspire=${packages#*global-packages: }/$package/$aspire_version/tools
  if [[ ! -x $aspire/Aspire.Dashboard ]]; then
    echo "Fetching the Aspire dashboard." >&2
    dotnet restore "$project" --verbosity quiet -p:ImportDirectoryBuildProps=false -p:ImportDirectoryPackagesProps=false >&2
    chmod +x "$aspire/Aspire.Dashboard"
  fi
}

# Each port is bound once, so that nothing here takes another program's server for its own.
choose_ports() {
  local chosen
  chosen=$(node -e '
    const [first, count] = process.argv.slice(1).map(Number), ports = [];
    for (let i = 0; i < count; i++) {
      const server = require("net").createServer().listen(first && first + i, "127.0.0.1");
      server.on("error", () => { console.log(first + i); process.exit(1); });
      server.on("listening", () => {
        ports[i] = server.address().port;
        if (ports.filter(Boolean).length == count) { console.log(ports.join(" ")); process.exit(); }
      });
    }' "$first_port" $((6 + silos))) || fail 2 "The port $chosen is taken. Give another --port."
  read -r aspire_port prometheus_port otlp_port blob_port queue_port table_port chosen <<<"$chosen"
  read -r -a http_ports <<<"$chosen"
}

# Starts a program in the background; its process id is then in $!. Job control gives it a process group of its own, so that
# Ctrl+C reaches only this script.
start() {
  set -m
  "${@:2}" >"$dir/$1.log" 2>&1 </dev/null &
  set +m
  names[$!]=$1
}

require_alive() {
  kill -0 "$1" 2>/dev/null || fail 1 "${names[$1]} has ended. The last of $dir/${names[$1]}.log:
$(tail -n 5 "$dir/${names[$1]}.log")"
}

await_line() {
  local deadline=$((SECONDS + 180))
  until grep -qs "$2" "$dir/${names[$1]}.log"; do
    require_alive "$1"
    ((SECONDS < deadline)) || fail 1 "${names[$1]} did not start in three minutes. See $dir/${names[$1]}.log."
    sleep 0.2
  done
}

start_azurite() {
  local key
  key=$(node -p 'require("crypto").randomBytes(32).toString("base64")')
  connection="DefaultEndpointsProtocol=http;AccountName=sastro;AccountKey=$key"
  connection+=";BlobEndpoint=http://127.0.0.1:$blob_port/sastro;TableEndpoint=http://127.0.0.1:$table_port/sastro"
  mkdir -p "$dir/azurite"
  AZURITE_ACCOUNTS=sastro:$key start azurite "$azurite" --skipApiVersionCheck --disableTelemetry --silent \
    --location "$dir/azurite" --blobHost 127.0.0.1 --queueHost 127.0.0.1 --tableHost 127.0.0.1 \
    --blobPort "$blob_port" --queuePort "$queue_port" --tablePort "$table_port"
  server_ids+=($!)
}

start_servers() {
  local targets
  ASPNETCORE_URLS=http://127.0.0.1:$aspire_port ASPNETCORE_CONTENTROOT=$aspire AllowedHosts="localhost;127.0.0.1" \
    ASPIRE_DASHBOARD_OTLP_ENDPOINT_URL=http://127.0.0.1:$otlp_port ASPIRE_DASHBOARD_TELEMETRY_OPTOUT=true \
    ASPIRE_DASHBOARD_UNSECURED_ALLOW_ANONYMOUS=true start aspire "$aspire/Aspire.Dashboard"
  server_ids+=($!)

  targets=$(printf '"127.0.0.1:%s", ' "${http_ports[@]}")
  cp "$deploy/prometheus/alerts.yml" "$dir/alerts.yml"
  cat >"$dir/prometheus.yml" <<YAML
global: { scrape_interval: 2s, evaluation_interval: 15s }
rule_files: [alerts.yml]
scrape_configs:
  - job_name: sastro
    static_configs: [{ targets: [${targets%, }] }]
YAML
  start prometheus prometheus --config.file "$dir/prometheus.yml" --storage.tsdb.path "$dir/prometheus" \
    --web.listen-address "127.0.0.1:$prometheus_port"
  server_ids+=($!)

  [[ $store != azure ]] || start_azurite
  await_line "${server_ids[0]}" "OTLP/gRPC listening"
  await_line "${server_ids[1]}" "Server is ready"
  [[ $store != azure ]] || await_line "${server_ids[2]}" "Table service is successfully listening"
}

start_silos() {
  local port id
  for port in "${http_ports[@]}"; do
    SASTRO_STORE=$store SASTRO_AZURE_STORAGE=$connection OTEL_EXPORTER_OTLP_ENDPOINT=http://127.0.0.1:$otlp_port \
      OTEL_METRIC_EXPORT_INTERVAL=5000 OTEL_BSP_SCHEDULE_DELAY=1000 \
      start "silo-$((${#silo_ids[@]} + 1))" "${sastro[@]}" silo --http-port "$port" ${silo_options[@]+"${silo_options[@]}"}
    silo_ids+=($!)
  done
  for id in "${silo_ids[@]}"; do await_line "$id" "is ready"; done
}

announce() {
  {
    printf 'export SASTRO_STORE=%q SASTRO_AZURE_STORAGE=%q\n' "$store" "$connection"
    echo "export OTEL_EXPORTER_OTLP_ENDPOINT=http://127.0.0.1:$otlp_port"
    printf 'sastro() { command %s"$@"; }\n' "$(printf '%q ' "${sastro[@]}")"
  } >"$dir/env.sh"
  echo "Traces, logs and metrics  http://127.0.0.1:$aspire_port"
  echo "Prometheus                http://127.0.0.1:$prometheus_port"
  printf 'Orleans dashboard         http://127.0.0.1:%s/dashboard\n' "${http_ports[@]}"
  printf 'The cluster is ready. Ctrl+C stops it. To use it from another shell: source %q\n' "$dir/env.sh"
}

# A signal cuts a wait short, so each process is waited for until it is gone.
end() {
  local id
  for id; do kill "$id" 2>/dev/null || true; done
  for id; do
    while kill -0 "$id" 2>/dev/null; do wait "$id" 2>/dev/null || true; done
  done
}

# The silos go first, since they need the store to save their runs. A second signal is passed on, and ends them at once.
stop() {
  set +e
  trap '' PIPE
  trap 'kill ${silo_ids[@]+"${silo_ids[@]}"} 2>/dev/null' INT TERM HUP
  ((${#silo_ids[@]} == 0)) || echo "Stopping: the calls under way finish first. Interrupt again to stop at once." >&2
  end ${silo_ids[@]+"${silo_ids[@]}"}
  silo_ids=()
  end ${server_ids[@]+"${server_ids[@]}"}
  rm -f "$dir/env.sh" "$dir/pid"
}

refuse_passwords "$@"
read_options "$@"
for needed in dotnet node npm prometheus; do
  command -v "$needed" >/dev/null || fail 2 "This script needs $needed on the PATH."
done
mkdir -p "$dir"
dir=$(cd "$dir" && pwd)
if [[ -f $dir/pid ]] && kill -0 "$(<"$dir/pid")" 2>/dev/null; then
  fail 2 "Process $(<"$dir/pid") runs a cluster in $dir. Stop it, or give another --dir."
fi
echo $$ >"$dir/pid"
trap stop EXIT
trap 'exit 0' INT TERM HUP
find_sastro
[[ $store != azure ]] || find_azurite
find_aspire
choose_ports

# The folder holds the store's key. The settings of another cluster or collector must not leak into this one.
umask 077
unset SASTRO_TLS SASTRO_AZURE_NAME "${!OTEL_EXPORTER_@}"
rm -f "$dir"/{azurite,aspire,prometheus,silo-*}.log
start_servers
start_silos
announce

# A silo may be killed to see the cluster recover; without one of the servers it cannot go on.
while sleep 0.5; do
  for id in "${server_ids[@]}"; do require_alive "$id"; done
done
