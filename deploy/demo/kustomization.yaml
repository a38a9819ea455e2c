# The demo's scenario for Kubernetes. A change to either part restarts the pods that mount it.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: scenario-public
    files: [scenario.yaml=public/harbour.yaml]
secretGenerator:
  - name: scenario-private
    files: [scenario.yaml=private/harbour.yaml]
