FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts && rm -rf .turbo

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app .
RUN mkdir /data && chown node:node /data
USER node
ENV NODE_ENV=production HOST=0.0.0.0 CROSSHATCH_DATA_DIR=/data
EXPOSE 8080
ENTRYPOINT ["node", "services/cli/dist/main.js"]
CMD ["serve"]
