# One image with the three commands, and no shell: docker run IMAGE planner --help
# It also holds "setup", which serves the Compose cluster.

ARG GO_IMAGE=golang:1.26-alpine
# Go runs on the builder's own processor, and compiles for the target: docker build --platform linux/amd64 .
# Only BuildKit sets the variables of the platforms. Without it, the image is for the builder's processor.
FROM --platform=${BUILDPLATFORM:-linux} ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY cmd cmd
COPY internal internal
COPY deploy/setup cmd/setup
ARG VERSION=""
ARG TARGETARCH
RUN CGO_ENABLED=0 GOARCH=${TARGETARCH} \
    go build -trimpath -ldflags "-s -w -X publicgood/internal/metrics.version=${VERSION}" -o /out/bin/ ./cmd/...

# A bus without --store keeps its store in /tmp. Docker gives a new volume the owner of the folder
# that it covers, so /data/store makes a volume that is mounted there writable.
RUN mkdir -p /out/root/data/store && mkdir -m 1777 /out/root/tmp

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/bin /usr/local/bin
COPY --from=build --chown=65532:65532 /out/root /
ENV PATH=/usr/local/bin
USER 65532:65532
CMD ["planner", "--help"]
