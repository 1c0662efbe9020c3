# Build it in a checkout, after `npm ci`: docker build -f deploy/Dockerfile -t dingtalk-signin .
FROM node:24-slim

# Every dependency is already bundled into dist.
WORKDIR /app
COPY package.json ./
COPY dist ./dist

# The image's "node" user. Kubernetes can check only a number for runAsNonRoot.
USER 1000
ENV DINGTALK_BROKER_HOST=0.0.0.0
EXPOSE 8787
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.DINGTALK_BROKER_PORT ?? 8787}/readyz`).then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["node", "dist/cli.js", "broker"]
