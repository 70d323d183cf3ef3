# docker compose run --rm hybem token add NAME
# docker compose up -d
name: hybem
services:
  hybem:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: hybem
    init: true
    restart: unless-stopped
    ports:
      - "127.0.0.1:8080:8080" # for other machines, put a proxy with TLS in front
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
volumes:
  data:
