# From the root of the repository: docker build -f docker/Dockerfile -t hakes:0.2.0 .

FROM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn --batch-mode --no-transfer-progress -DskipTests --projects hakes-server --also-make package \
    && mkdir /opt/hakes \
    && tar -xzf hakes-server/target/hakes-*.tar.gz --strip-components=1 -C /opt/hakes

FROM eclipse-temurin:25-jre
# curl is for the health check.
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /data --no-create-home hakes \
    && install -d -o hakes -g hakes /data
COPY --from=build /opt/hakes /opt/hakes
RUN ln -s /opt/hakes/bin/hakes /usr/local/bin/hakes

# Codes and new vectors live outside the heap, where the JVM allows as much again.
ENV HAKES_HOST=0.0.0.0 \
    HAKES_PORT=8080 \
    HAKES_DATA=/data \
    HAKES_JAVA_OPTS=-XX:MaxRAMPercentage=40
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=5s --timeout=5s --start-period=5m \
    CMD curl -fsS "http://127.0.0.1:$HAKES_PORT/actuator/health/readiness"
ENTRYPOINT ["/opt/hakes/bin/hakes"]
CMD ["serve"]
