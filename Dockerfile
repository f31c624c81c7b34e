# An image in which `exec` and `check` run, for a computer without Linux. docs/guides/other-systems.md has the commands.
ARG BASE=node:22-bookworm-slim

FROM ${BASE} AS build
WORKDIR /source
COPY . .
RUN npm ci --ignore-scripts && npm pack

FROM ${BASE}
# The private network needs iproute2, and tini collects the processes that a client leaves behind.
RUN apt-get update \
  && apt-get install --yes --no-install-recommends iproute2 python3 tini \
  && rm -rf /var/lib/apt/lists/*
COPY --from=build /source/ardrone-emulator-*.tgz /tmp/
RUN npm install --global /tmp/ardrone-emulator-*.tgz && rm -rf /tmp/* /root/.npm
USER node
WORKDIR /project
ENTRYPOINT ["tini", "--", "ardrone-emulator"]
CMD ["--help"]
