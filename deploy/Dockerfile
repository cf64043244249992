# From the top of the checkout:
#   docker build -f deploy/Dockerfile -t asymdpop .

ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
# A .deb under build/, made by cpack on the same Debian release. Given one, nothing is compiled.
ARG PACKAGE=
# How many compilers run at once. By default, one for each core.
ARG JOBS=
WORKDIR /source
COPY deploy/packages/build.txt deploy/packages/
RUN if [ -z "$PACKAGE" ]; then \
      apt-get update && \
      xargs -d '\n' -a deploy/packages/build.txt \
        apt-get satisfy -y --no-install-recommends dpkg-dev file; \
    fi
COPY . .
RUN if [ -n "$PACKAGE" ]; then \
      cp "$PACKAGE" /asymdpop.deb; \
    else \
      cmake -S . -B /build -G Ninja && \
      cmake --build /build --parallel "${JOBS:-$(nproc)}" --target package && \
      cp /build/*.deb /asymdpop.deb; \
    fi

FROM ${BASE}
COPY --from=build /asymdpop.deb /tmp/
# A new volume takes its owner from the folder that it is mounted on.
RUN apt-get update && \
    apt-get install -y --no-install-recommends /tmp/asymdpop.deb && \
    apt-get clean && rm -rf /tmp/asymdpop.deb /var/lib/apt/lists/* && \
    useradd --uid 10001 --user-group --no-create-home --home-dir /party asymdpop && \
    install -d -o asymdpop -g asymdpop /party /party/secret /party/public
USER 10001:10001
WORKDIR /party
ENTRYPOINT ["asymdpop"]
CMD ["--help"]
