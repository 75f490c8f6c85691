# From the repository's root: docker build --file deploy/Dockerfile --tag sastro .
# See docs/deploy.md.

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.Build.props Directory.Packages.props ./
COPY src src
RUN dotnet publish src/Sastro.Cli --use-current-runtime --no-self-contained --output /opt/sastro -p:RunAnalyzers=false

# Sastro alone. A chiseled base would not do: /bin/sh ends the simulators of a silo that dies.
FROM mcr.microsoft.com/dotnet/aspnet:10.0 AS base
RUN apt-get update \
 && apt-get install --yes --no-install-recommends tini \
 && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/sastro /opt/sastro
# A new volume takes the owner of the folder that it covers.
RUN install --directory --owner 1654 --group 1654 /tls /work
# Only /tmp has to be writable.
ENV PATH=/opt/sastro:$PATH HOME=/tmp
WORKDIR /work
# The base image's user "app", by number, so that Kubernetes can tell that it is not root.
USER 1654:1654
EXPOSE 8080 11111 30000
# tini reaps what simulators leave behind, and passes SIGTERM to the silo alone, so that calls under way can finish.
ENTRYPOINT ["tini", "--", "sastro"]
CMD ["--help"]

# Sastro and your simulators. Install here what they need.
FROM base AS simulators
USER root
RUN apt-get update \
 && apt-get install --yes --no-install-recommends python3 \
 && rm -rf /var/lib/apt/lists/*
COPY --chown=1654:1654 deploy/simulators /simulators
USER 1654:1654
