FROM python:3.11-slim AS build
WORKDIR /src
COPY pyproject.toml setup.py constraints.txt README.md ./
COPY exporter exporter
COPY dashboards dashboards
ARG INSTALL="python -m pip --python /opt/meter-exporter/bin/python install --no-cache-dir --constraint constraints.txt"
# msgspec, PyYAML and uvloop have no wheels for 32-bit ARM, so there they are compiled.
# PyYAML then needs libyaml, which goes along with it.
RUN python -m venv --without-pip /opt/meter-exporter \
    && if ! $INSTALL --only-binary=:all: .; then \
        apt-get update \
        && apt-get install --yes --no-install-recommends gcc libc6-dev libyaml-dev make \
        && cp /usr/lib/*/libyaml-0.so.2 /opt/meter-exporter/lib/ \
        && LDFLAGS=-Wl,-rpath,/opt/meter-exporter/lib $INSTALL .; \
    fi

FROM python:3.11-slim
COPY --from=build /opt/meter-exporter /opt/meter-exporter
ENV PATH=/opt/meter-exporter/bin:$PATH METER_EXPORTER_CONFIG_FILE=/etc/meter-exporter/site.yaml
# A number, so that Kubernetes can tell that it is not root.
USER 65532:65532
EXPOSE 10502
ENTRYPOINT ["meter-exporter"]
CMD ["serve"]
