# Build from the repository's root: docker build -f deploy/Dockerfile -t parlut .
FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json package.json
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
# The image's "node" user, by number so that Kubernetes can see that it is not root.
USER 1000:1000
EXPOSE 9464
HEALTHCHECK --interval=15s CMD ["node", "-e", "fetch('http://127.0.0.1:9464/healthz').then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["node", "dist/cli/main.js"]
# PARLUT_NATS names the server and holds the password.
CMD ["worker", "--port", "9464"]
