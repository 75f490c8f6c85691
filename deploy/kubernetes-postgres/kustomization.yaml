# The same cluster on a PostgreSQL database of yours: kubectl apply --kustomize deploy/kubernetes-postgres
# The image is named in ../kubernetes/kustomization.yaml.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../kubernetes]
patches:
  - {path: store.yaml, target: {kind: Deployment}}
