# What an agent's commands run in. To give agents more, build on one of the two targets.
ARG BASE=debian:trixie-slim

FROM ${BASE} AS sandbox
RUN apt-get update \
 && apt-get install --yes --no-install-recommends \
      bash bsdutils ca-certificates curl file git jq less nodejs npm patch procps \
      python-is-python3 python3 python3-pip python3-venv ripgrep socat unzip util-linux \
      xz-utils zip \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 1000 --user-group --create-home --shell /bin/bash agent \
 && install --directory --owner agent --group agent /workspace \
 # The root file system is read-only, so packages go to the agent's home, which is kept.
 && printf '[global]\nbreak-system-packages = true\n' >/etc/pip.conf \
 && npm config set --global prefix /home/agent/.local
USER 1000:1000
WORKDIR /workspace
ENV LANG=C.UTF-8
CMD ["bash"]

FROM sandbox AS sandbox-browser
USER root
RUN apt-get update \
 && apt-get install --yes --no-install-recommends \
      chromium fonts-liberation fonts-noto-cjk fonts-noto-color-emoji \
 && rm -rf /var/lib/apt/lists/*
USER 1000:1000
