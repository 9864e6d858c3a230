# The full image has the compiler that better-sqlite3 needs where it has no prebuilt binary.
FROM node:24-trixie AS build
WORKDIR /app
COPY package.json package-lock.json tsconfig.json ./
COPY commands commands
COPY scripts scripts
COPY src src
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:24-trixie-slim
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY data data
COPY prompts prompts
RUN ln -s /app/dist/bin/aplus.js /usr/local/bin/aplus && install -d -o node -g node /data

ENV NODE_ENV=production XDG_DATA_HOME=/data DISCOVERY_API_HOST=0.0.0.0 DISCOVERY_HEALTH_PORT=9090
# The image's own user, node. Kubernetes can tell that it is not root only from a number.
USER 1000:1000
VOLUME /data
EXPOSE 8080 9090
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.DISCOVERY_HEALTH_PORT + '/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["aplus"]
