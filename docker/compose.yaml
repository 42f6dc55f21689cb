# A standalone server. docs/deploy.md says how to start it.
services:
  hakes:
    image: hakes:0.2.0
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      HAKES_API_KEY: ${HAKES_API_KEY:?set it to a long random text}
    ports:
      - 127.0.0.1:8080:8080
    volumes:
      - data:/data
    restart: unless-stopped
    stop_grace_period: 1m

volumes:
  data:
