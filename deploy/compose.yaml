# docker compose -f deploy/compose.yaml up -d
# The first token: docker exec ratiod cat /data/admin-token
services:
  ratiod:
    build: ..
    image: ratiod
    container_name: ratiod
    restart: unless-stopped
    ports:
      - "8080:8080"
    volumes:
      - data:/data
    # There is one worker for each CPU. To use fewer than the host has:
    # cpus: 4
    # The limits on memory shrink to fit:
    # mem_limit: 8g
    # Each flag of `ratiod serve` is a variable:
    # environment:
    #   RATIOD_CORS_ORIGIN: https://app.example.org
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    stop_grace_period: 30s

volumes:
  data:
    name: ratiod
