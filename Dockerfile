# One image with the three commands, and no shell: docker run IMAGE planner --help
# It also holds "setup", which serves the Compose cluster.

ARG GO_IMAGE=golang:1.26-alpine
FROM ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY cmd cmd
COPY internal internal
COPY deploy/setup cmd/setup
ARG VERSION=""
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X publicgood/internal/metrics.version=${VERSION}" -o /out/bin/ ./cmd/...

# Docker gives a new volume the owner of the folder that it covers, or else root.
# So each volume that a command writes to needs a folder here.
ARG DATA_FOLDERS="store"
RUN mkdir /out/data && cd /out/data && mkdir ${DATA_FOLDERS}

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/bin /usr/local/bin
COPY --from=build --chown=65532:65532 /out/data /data
ENV PATH=/usr/local/bin
USER 65532:65532
CMD ["planner", "--help"]
