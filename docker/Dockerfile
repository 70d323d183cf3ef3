# From the project's root: docker build -f docker/Dockerfile -t hybem .
FROM debian:12-slim AS build
WORKDIR /src
COPY . .
RUN ./dev package

FROM debian:12-slim
COPY --from=build /src/build/hybem_*.deb /tmp/
RUN apt-get update \
    && apt-get install -y --no-install-recommends /tmp/hybem_*.deb curl gmsh \
    && rm -rf /tmp/hybem_*.deb /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin hybem \
    && install -d -o hybem -g hybem -m 700 /data
USER 10001:10001
WORKDIR /data
VOLUME /data
# Beyond loopback it starts only once a token exists: run the image with `token add NAME` first.
ENV HYBEM_DATA=/data HYBEM_LISTEN=0.0.0.0:8080
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=5s --start-period=10s \
    CMD ["curl", "-fsS", "--noproxy", "*", "http://127.0.0.1:8080/api/v1/health"]
ENTRYPOINT ["hybem"]
CMD ["serve"]
