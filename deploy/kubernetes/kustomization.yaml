# kubectl apply --kustomize deploy/kubernetes, once the two secrets of docs/deploy.md exist.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: sastro
resources: [silos.yaml, client.yaml]
images:
  # Name the image that you built and pushed.
  - name: sastro
    newName: registry.example.com/sastro
    newTag: 0.2.0
