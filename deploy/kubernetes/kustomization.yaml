# kubectl apply -k deploy/kubernetes, once the bus, the scenario and the credentials exist: see docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: publicgood

resources:
  - planner.yaml
  - agents.yaml

images:
  - name: publicgood
    newName: registry.example.org/publicgood # where you pushed the image
    newTag: local

configMapGenerator:
  - name: settings
    literals:
      - NATS_URL=nats://nats:4222
      - PUBLICGOOD_METRICS=:9100
      - PUBLICGOOD_LOG_FORMAT=json

labels:
  - pairs: {app.kubernetes.io/name: publicgood}
    includeSelectors: true
