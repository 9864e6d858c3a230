# One bot on SQLite. From the project's root: docker compose -f deploy/compose.yaml up -d --build
name: aplus

services:
  aplus:
    build: ..
    image: aplus
    restart: unless-stopped
    env_file:
      - path: ../.env
        required: false
    ports:
      # REST, once .env sets DISCOVERY_API_PORT=8080 and DISCOVERY_JWT_SECRET.
      - 127.0.0.1:8080:8080
      - 127.0.0.1:9090:9090
    volumes:
      # The database, the portfolio key and backups.
      - data:/data
      # Your own CSV files, once .env sets DISCOVERY_DATA_DIR=./my-data.
      - ../my-data:/app/my-data:ro
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s

volumes:
  data:
