# The licsign service. Keys, plans and secrets are given when it runs; docs/deploy.md says how.
ARG BASE=docker.io/library/node:24-slim

FROM ${BASE} AS build
WORKDIR /opt/licsign
COPY package.json package-lock.json ./
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
RUN node scripts/build.js && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM ${BASE}
COPY --from=build /opt/licsign/package.json /opt/licsign/
COPY --from=build /opt/licsign/node_modules /opt/licsign/node_modules
COPY --from=build /opt/licsign/dist /opt/licsign/dist
COPY LICENSE /opt/licsign/
RUN ln -s /opt/licsign/dist/cli/licsign.cjs /usr/local/bin/licsign \
  && install -d -o 1000 -g 1000 -m 700 /data /backups

# There is no VOLUME, and no ledger is made unasked: either would hide a forgotten volume behind an empty ledger.
ENV LICSIGN_HOST=0.0.0.0 LICSIGN_LEDGER=/data/licenses.db LICSIGN_EXISTING_LEDGER=true
USER 1000:1000
WORKDIR /data
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=25s --start-period=30s \
  CMD ["node", "-e", "const port = [process.env.LICSIGN_PORT, process.env.PORT].find(Number) ?? 8080; fetch(`http://127.0.0.1:${port}/readyz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["licsign"]
CMD ["serve"]
